package dev.understudy.bench;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** A 3 MB OpenAPI document on a 256 MiB heap: the start, and the rate beside a plain stub's. */
final class ContractSection {
  private static final int RESOURCES = 1400;
  private static final List<String> SMALL_HEAP = List.of(Lab.JAVA, "-Xmx256m", "-jar", Servers.JAR);

  private static final String PATH =
      """
        /kind-#/{id}:
          parameters:
            - name: id
              in: path
              required: true
              schema:
                type: integer
                minimum: 1
          get:
            description: Reads one resource of kind #, with the one that it belongs to.
            parameters:
              - name: view
                in: query
                schema:
                  type: string
                  enum: [short, full]
            responses:
              "200":
                description: The resource.
                content:
                  application/json:
                    schema:
                      $ref: "%/components/schemas/Kind#"
              "404":
                description: There is no such resource.
          put:
            description: Replaces one resource of kind #. Fields that are left out are cleared.
            requestBody:
              required: true
              content:
                application/json:
                  schema:
                    $ref: "%/components/schemas/Kind#"
            responses:
              "204":
                description: It has been replaced.
      """;

  private static final String SCHEMA =
      """
          Kind#:
            type: object
            description: A resource of kind #. Each kind has the same fields, under its own name.
            required: [id, code]
            properties:
              id:
                type: integer
                format: int64
                description: Given by the service when the resource is made, and never used again.
              code:
                type: string
                pattern: "^[A-Z]{3}-[0-9]{4}$"
                description: What people call it on paper, as three letters and four digits.
              email:
                type: string
                format: email
                description: Where notices about this resource go. It need not be confirmed.
              createdAt:
                type: string
                format: date-time
                description: When the resource was made, by the clock of the service.
              state:
                type: string
                enum: [draft, active, closed]
                description: A draft is seen only by its owner, and a closed one cannot be changed.
              tags:
                type: array
                description: Free words to find it by. Their order has no meaning.
                items:
                  type: string
                  maxLength: 40
              payload:
                $ref: "%/components/schemas/Payload"
      """;

  private ContractSection() {}

  private static String repeat(String template) {
    return IntStream.range(0, RESOURCES)
        .mapToObj(i -> template.replace("#", Integer.toString(i)).replace('%', '#'))
        .collect(Collectors.joining());
  }

  static void run(Lab lab) throws IOException, InterruptedException {
    Path document =
        Files.writeString(
            lab.path("contract.yaml"),
            "openapi: 3.0.3\npaths:\n"
                + repeat(PATH)
                + "components:\n  schemas:\n"
                + repeat(SCHEMA)
                + "    Payload: {type: string, enum: ['"
                + Lab.BODY
                + "']}\n");
    // Each call has its parameters checked, and its ID put into a generated body.
    List<Probe> probes =
        IntStream.range(0, 1000)
            .mapToObj(i -> Probe.get("/kind-" + i % 100 + "/" + (i + 1) + "?view=full"))
            .toList();
    String empty = Files.createDirectory(lab.path("empty")).toString();
    String[] serve = {
      "serve", empty, "--contract", document.toString(), "--quiet", "--no-request-journal"
    };
    List<Double> starts = new ArrayList<>();
    for (int round = 0; round <= 2 * lab.rounds; round++) {
      Running server = Servers.understudy(lab, SMALL_HEAP, probes.get(0), serve);
      Lab.stop(server.process());
      starts.add(server.startMillis());
    }
    Race.header("Process start to first answer, from a contract", "Document, MB", "ms");
    Race.row("%.1f | %,.0f", Files.size(document) / 1e6, Race.median(starts, Double::doubleValue));

    Folder one = Folder.exactPaths(lab, 1);
    String[] plain = {"serve", one.root().toString(), "--quiet", "--no-request-journal"};
    new Race(lab)
        .add("One stub", Servers.understudy(lab, SMALL_HEAP, one.first(), plain), one.probes())
        .add("The contract", Servers.understudy(lab, SMALL_HEAP, probes.get(0), serve), probes)
        .run("Answers from a contract", "Calls");
  }
}
