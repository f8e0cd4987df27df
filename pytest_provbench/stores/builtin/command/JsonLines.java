// The protocol of pytest-provbench's store `command`, for any engine in Java. Copy it unchanged.

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;

/** Reads a request from each line of standard input, and replies on standard output. */
abstract class JsonLines {
  /** Adds to a reply whose status is ok. With a `media_type`, the answer is sent after it. */
  abstract void carryOut(JsonNode request, ObjectNode reply, ByteArrayOutputStream answer)
      throws Exception;

  /** Whether the engine threw this because it refuses the request, as for bad syntax. */
  abstract boolean isRejection(Throwable error);

  /** Serves requests until one says stop, or the input ends. */
  final void serve() throws IOException {
    var json = new ObjectMapper();
    var input = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    var output = new BufferedOutputStream(new FileOutputStream(FileDescriptor.out));
    System.setOut(System.err); // What a library prints must not pass for a reply.
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      JsonNode request = json.readTree(line);
      ObjectNode reply = json.createObjectNode().put("id", request.get("id").asLong());
      var answer = new ByteArrayOutputStream();
      long start = System.nanoTime();
      try {
        carryOut(request, reply.put("status", "ok"), answer);
        if (reply.has("media_type")) {
          reply.put("bytes", answer.size());
        }
      } catch (Unsupported error) {
        reply.put("status", "unsupported").put("message", error.getMessage());
      } catch (Exception | StackOverflowError error) {
        reply.put("status", isRejection(error) ? "rejected" : "error");
        reply.put("message", error.toString());
      }
      output.write(json.writeValueAsBytes(reply.put("seconds", (System.nanoTime() - start) / 1e9)));
      output.write('\n');
      if (reply.has("bytes")) {
        answer.writeTo(output);
        output.write('\n');
      }
      output.flush();
      if (request.get("command").asText().equals("stop")) {
        break;
      }
    }
  }

  /** The engine does not do this, so the test skips. */
  static final class Unsupported extends RuntimeException {
    private static final long serialVersionUID = 1;

    Unsupported(String message) {
      super(message);
    }
  }
}
