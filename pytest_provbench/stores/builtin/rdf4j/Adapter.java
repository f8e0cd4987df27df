// Eclipse RDF4J behind the protocol of pytest-provbench's store `command`.
// Compile it with JsonLines.java, and run it as: java Adapter native|memory none|rdfs

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedInputStream;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.io.FileInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import org.eclipse.rdf4j.common.io.FileUtil;
import org.eclipse.rdf4j.common.transaction.IsolationLevels;
import org.eclipse.rdf4j.model.IRI;
import org.eclipse.rdf4j.model.Resource;
import org.eclipse.rdf4j.model.vocabulary.RDF4J;
import org.eclipse.rdf4j.query.BooleanQuery;
import org.eclipse.rdf4j.query.GraphQuery;
import org.eclipse.rdf4j.query.MalformedQueryException;
import org.eclipse.rdf4j.query.QueryLanguage;
import org.eclipse.rdf4j.query.QueryResults;
import org.eclipse.rdf4j.query.TupleQuery;
import org.eclipse.rdf4j.query.algebra.DescribeOperator;
import org.eclipse.rdf4j.query.algebra.Load;
import org.eclipse.rdf4j.query.algebra.QueryModelNode;
import org.eclipse.rdf4j.query.algebra.Service;
import org.eclipse.rdf4j.query.algebra.StatementPattern;
import org.eclipse.rdf4j.query.algebra.helpers.AbstractQueryModelVisitor;
import org.eclipse.rdf4j.query.impl.SimpleDataset;
import org.eclipse.rdf4j.query.parser.QueryParserUtil;
import org.eclipse.rdf4j.query.resultio.sparqlxml.SPARQLResultsXMLWriter;
import org.eclipse.rdf4j.repository.sail.SailQuery;
import org.eclipse.rdf4j.repository.sail.SailRepository;
import org.eclipse.rdf4j.repository.sail.SailRepositoryConnection;
import org.eclipse.rdf4j.repository.sail.SailUpdate;
import org.eclipse.rdf4j.rio.RDFFormat;
import org.eclipse.rdf4j.rio.ntriples.NTriplesWriter;
import org.eclipse.rdf4j.sail.NotifyingSail;
import org.eclipse.rdf4j.sail.inferencer.fc.SchemaCachingRDFSInferencer;
import org.eclipse.rdf4j.sail.memory.MemoryStore;
import org.eclipse.rdf4j.sail.nativerdf.NativeStore;

/** Carries out the requests on one repository. */
public final class Adapter extends JsonLines {
  private final boolean onDisk;
  private final boolean reasons;
  private File folder;
  private SailRepository repository;
  private SailRepositoryConnection connection;
  private List<Resource> graphs; // Null after a write, until they are needed again.

  private Adapter(String storage, String reasoner) {
    onDisk = storage.equals("native");
    reasons = reasoner.equals("rdfs");
  }

  /** Serves requests until one says stop, or the input ends. */
  public static void main(String[] arguments) throws IOException {
    new Adapter(arguments[0], arguments[1]).serve();
  }

  @Override
  boolean isRejection(Throwable error) {
    return error instanceof MalformedQueryException;
  }

  @Override
  void carryOut(JsonNode request, ObjectNode reply, ByteArrayOutputStream answer)
      throws IOException {
    String text = request.path("text").asText();
    switch (request.get("command").asText()) {
      case "hello" -> hello(request.get("folder").asText(), reply);
      case "load" -> load(request.get("files"));
      case "parse" -> QueryParserUtil.parseOperation(QueryLanguage.SPARQL, text, null);
      case "query" ->
          reply.put("media_type", query(text, request.get("union").asBoolean(), answer));
      case "update" -> update(text);
      case "clear" -> {
        close();
        if (onDisk) {
          FileUtil.deleteDir(folder);
        }
        open();
      }
      case "stop" -> close();
      default -> throw new Unsupported("unknown command");
    }
  }

  private void hello(String ownFolder, ObjectNode reply) {
    folder = new File(ownFolder, "data");
    open();
    String version = SailRepository.class.getPackage().getImplementationVersion();
    var capabilities = reply.put("protocol", 1).put("version", version).putArray("capabilities");
    capabilities.add("parse").add("update").add("union-default-graph");
    if (onDisk) {
      capabilities.add("restart");
    }
    if (reasons) {
      capabilities.add("rdfs");
    }
  }

  private void open() {
    NotifyingSail store = onDisk ? new NativeStore(folder, "spoc,posc,cspo") : new MemoryStore();
    if (reasons) {
      var reasoner = new SchemaCachingRDFSInferencer(store);
      reasoner.setAddInferredStatementsToDefaultContext(true); // Named graphs stay as loaded.
      store = reasoner;
    }
    repository = new SailRepository(store);
    connection = repository.getConnection();
    graphs = null;
  }

  private void close() {
    connection.close();
    repository.shutDown();
  }

  private void load(JsonNode files) throws IOException {
    graphs = null;
    connection.begin(IsolationLevels.NONE);
    try {
      for (JsonNode file : files) {
        try (var quads = new BufferedInputStream(new FileInputStream(file.asText()))) {
          connection.add(quads, RDFFormat.NQUADS);
        }
      }
      connection.commit();
    } finally {
      if (connection.isActive()) {
        connection.rollback();
      }
    }
  }

  /** Writes the answer, and returns its media type. */
  private String query(String text, boolean union, OutputStream answer) {
    SailQuery query = connection.prepareQuery(QueryLanguage.SPARQL, text, null);
    var uses = new Uses();
    query.getParsedQuery().getTupleExpr().visit(uses);
    if (uses.defaultGraph && !union && query.getParsedQuery().getDataset() == null) {
      query.setDataset(storedGraphs());
    }
    if (query instanceof GraphQuery graph) {
      graph.evaluate(new NTriplesWriter(answer));
      return "application/n-triples";
    }
    if (query instanceof BooleanQuery ask) {
      new SPARQLResultsXMLWriter(answer).handleBoolean(ask.evaluate());
    } else {
      ((TupleQuery) query).evaluate(new SPARQLResultsXMLWriter(answer));
    }
    return "application/sparql-results+xml";
  }

  private void update(String text) {
    var update = (SailUpdate) connection.prepareUpdate(QueryLanguage.SPARQL, text, null);
    var uses = new Uses();
    update.getParsedUpdate().getUpdateExprs().forEach(operation -> operation.visit(uses));
    SimpleDataset dataset = uses.defaultGraph ? storedGraphs() : new SimpleDataset();
    if (uses.defaultGraph && update.getParsedUpdate().getUpdateExprs().size() > 1) {
      dataset = new SimpleDataset() {
        @Override
        public Set<IRI> getNamedGraphs() { // An operation may read a graph that the last one made.
          graphs = null;
          return storedGraphs().getNamedGraphs();
        }
      };
      dataset.addDefaultGraph(RDF4J.NIL);
    }
    dataset.addDefaultRemoveGraph(null); // The default graph. DELETE would use every graph.
    update.setDataset(dataset);
    try {
      update.execute();
    } finally {
      graphs = null;
    }
  }

  /** RDF4J's default graph is the union, unless a dataset names the stored one and all others. */
  private SimpleDataset storedGraphs() {
    if (graphs == null) {
      graphs = QueryResults.asList(connection.getContextIDs());
    }
    var dataset = new SimpleDataset();
    dataset.addDefaultGraph(RDF4J.NIL);
    graphs.stream().filter(Resource::isIRI).forEach(graph -> dataset.addNamedGraph((IRI) graph));
    return dataset;
  }

  /** Finds out whether a request uses the default graph, and refuses one that fetches an IRI. */
  private static final class Uses extends AbstractQueryModelVisitor<Unsupported> {
    private boolean defaultGraph;

    @Override
    protected void meetNode(QueryModelNode node) {
      if (node instanceof Service || node instanceof Load) {
        throw new Unsupported("this adapter fetches no IRI");
      }
      defaultGraph |= node instanceof DescribeOperator
          || node instanceof StatementPattern pattern && pattern.getContextVar() == null;
      node.visitChildren(this);
    }
  }
}
