// Corese behind the protocol of pytest-provbench's store `command`.
// Compile it with JsonLines.java, and run it as: java Adapter VERSION

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import fr.inria.corese.core.Graph;
import fr.inria.corese.core.api.Loader;
import fr.inria.corese.core.kgram.core.Mappings;
import fr.inria.corese.core.load.Load;
import fr.inria.corese.core.load.LoadException;
import fr.inria.corese.core.logic.Entailment;
import fr.inria.corese.core.print.NTriplesFormat;
import fr.inria.corese.core.print.XMLFormat;
import fr.inria.corese.core.query.QueryProcess;
import fr.inria.corese.core.sparql.exceptions.EngineException;
import fr.inria.corese.core.sparql.exceptions.QueryLexicalException;
import fr.inria.corese.core.sparql.exceptions.QuerySyntaxException;
import fr.inria.corese.core.sparql.triple.parser.Access;
import fr.inria.corese.core.sparql.triple.parser.Access.Feature;
import fr.inria.corese.core.sparql.triple.parser.Dataset;
import fr.inria.corese.core.util.Property;
import java.io.ByteArrayOutputStream;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;

/** Carries out the requests on one graph in memory. */
public final class Adapter extends JsonLines {
  /** The features that read files, fetch IRIs or call Java. */
  private static final List<Feature> REACHING_OUT = List.of(
      Feature.HTTP, Feature.IMPORT_FUNCTION, Feature.JAVA_FUNCTION, Feature.LINKED_FUNCTION,
      Feature.LINKED_RULE, Feature.LINKED_TRANSFORMATION, Feature.LOAD_FILE, Feature.READ,
      Feature.READ_FILE, Feature.READ_WRITE, Feature.SPARQL_SERVICE, Feature.SUPER_WRITE,
      Feature.WRITE);

  private final String version;
  private Graph graph = Graph.create();

  private Adapter(String version) {
    this.version = version;
  }

  /** Serves requests until one says stop, or the input ends. */
  public static void main(String[] arguments) throws IOException {
    Property.set(Property.Value.SPARQL_COMPLIANT, true);
    Property.set(Property.Value.LOAD_IN_DEFAULT_GRAPH, true);
    REACHING_OUT.forEach(feature -> Access.setValue(feature, Access.Level.DENIED));
    new Adapter(arguments[0]).serve();
  }

  @Override
  boolean isRejection(Throwable error) {
    return error instanceof QuerySyntaxException || error instanceof QueryLexicalException;
  }

  @Override
  void carryOut(JsonNode request, ObjectNode reply, ByteArrayOutputStream answer)
      throws EngineException, IOException, LoadException {
    String text = request.path("text").asText();
    switch (request.get("command").asText()) {
      case "hello" -> reply.put("protocol", 1).put("version", version)
          .putArray("capabilities").add("update").add("union-default-graph");
      case "load" -> load(request.get("files"));
      case "query" ->
          reply.put("media_type", query(text, request.get("union").asBoolean(), answer));
      case "update" -> update(text);
      case "clear" -> graph = Graph.create();
      case "stop" -> {}
      default -> throw new Unsupported("unknown command");
    }
  }

  private void load(JsonNode files) throws IOException, LoadException {
    for (JsonNode file : files) {
      try (var quads = new FileInputStream(file.asText())) {
        Load.create(graph).parse(quads, Entailment.DEFAULT, Loader.format.NQUADS_FORMAT);
      }
    }
    graph.init(); // Indexes it now, and not in the first query.
  }

  /** Writes the answer, and returns its media type. */
  private String query(String text, boolean union, OutputStream answer)
      throws EngineException, IOException {
    var engine = QueryProcess.create(graph);
    var query = engine.compile(text);
    var ast = query.getAST();
    boolean own = ast.getDataset().hasFrom() || ast.getDataset().hasNamed();
    Mappings result = union || own ? engine.query(query) : engine.query(text, storedGraphs());
    if (ast.isConstruct() || ast.isDescribe()) {
      NTriplesFormat.create(result).write(answer);
      return "application/n-triples";
    }
    // Its JSON writer rounds doubles to five digits. This one does not escape carriage returns.
    String xml = XMLFormat.create(result).toString().replace("\r", "&#13;");
    answer.write(xml.getBytes(StandardCharsets.UTF_8));
    return "application/sparql-results+xml";
  }

  private void update(String text) throws EngineException {
    var engine = QueryProcess.create(graph);
    if (engine.ast(text).isUpdateLoad()) {
      throw new Unsupported("this adapter fetches no IRI");
    }
    engine.query(text);
  }

  /** Corese's default graph is the union, unless a dataset names the stored one and all others. */
  private Dataset storedGraphs() {
    var dataset = Dataset.create().addFrom(Entailment.DEFAULT);
    for (var name : graph.getGraphNodes()) {
      if (!name.getLabel().equals(Entailment.DEFAULT)) {
        dataset.addNamed(name.getLabel());
      }
    }
    if (!dataset.hasNamed()) { // GRAPH ?g would then match the default graph too.
      dataset.addNamed("urn:x-provbench:no-such-graph");
    }
    return dataset;
  }
}
