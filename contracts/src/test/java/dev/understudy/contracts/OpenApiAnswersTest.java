package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.SHOP;
import static dev.understudy.contracts.OpenApiCalls.call;
import static dev.understudy.contracts.OpenApiCalls.document;
import static dev.understudy.contracts.OpenApiCalls.enforced;
import static dev.understudy.contracts.OpenApiCalls.get;
import static dev.understudy.contracts.OpenApiCalls.json;
import static dev.understudy.contracts.OpenApiCalls.jsonBody;
import static dev.understudy.contracts.OpenApiCalls.ofSchema;
import static dev.understudy.contracts.OpenApiCalls.post;
import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import com.networknt.schema.InputFormat;
import com.networknt.schema.SchemaRegistry;
import com.networknt.schema.SpecificationVersion;
import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OpenApiAnswersTest {
  private final Contract shop = Contract.load(SHOP);

  @TempDir Path folder;

  private String generated(String version, String schemas) throws IOException {
    Contract contract =
        document(
            folder,
            json(
                "{'openapi': '%s', 'paths': {'/a': {'get': {'responses': {'200': {'content': {'application/json': {'schema': {'$ref': '#/components/schemas/A'}}}}}}}}, 'components': {'schemas': %s}}"
                    .formatted(version, schemas)));
    assertThat(contract.warnings()).isEmpty();
    Response answer = call(contract, get("/a"));
    assertThat(answer.status()).as(answer.body().text()).isEqualTo(200);
    return answer.body().text();
  }

  @Test
  void aGeneratedSuccessReportsNoErrorAndNoNextPage() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.1.0
            paths:
              /a:
                get:
                  responses:
                    200: &answer
                      content:
                        application/json:
                          schema:
                            required: [next]
                            properties:
                              ok: {type: boolean}
                              error: {type: string}
                              has_more: {type: boolean}
                              nextPageToken: {type: string}
                              next: {type: [string, 'null']}
                    503: *answer
            """);
    assertThat(call(contract, get("/a")).body().text())
        .isEqualTo(json("{'ok':true,'has_more':false,'next':null}"));
    assertThat(call(contract, get("/a").withHeader("Prefer", "code=503")).body().text())
        .startsWith(json("{'ok':false,'error':'Sample error',"));
  }

  @Test
  void aGeneratedBodyIsPlausibleRepeatableAndHasTheRequestsId() {
    String body = enforced(shop, get("/orders/42")).body().text();
    assertThat(body)
        .matches(json("\\{'id':42,'sku':'[A-Z]{3}-\\d{4}','quantity':1,'status':'open',.*"))
        .contains("@example.com", "referrer")
        .doesNotContain("voucher")
        .isEqualTo(enforced(Contract.load(SHOP), get("/v1/orders/42")).body().text());
  }

  @Test
  void theLowestSuccessRepeatsTheFieldsThatWereSent() {
    Response answer =
        enforced(
            shop,
            post("/orders", jsonBody("{'sku': 'ABC-0001', 'quantity': 7, 'voucher': 'x'}"))
                .withHeader("Authorization", "Bearer t"));
    assertThat(answer.status()).isEqualTo(201);
    assertThat(answer.header("Location").orElseThrow()).startsWith("https://");
    assertThat(answer.body().text())
        .contains(json("'sku':'ABC-0001','quantity':7"))
        .doesNotContain("voucher");
    assertThat(enforced(shop, get("/orders?status=paid")).body().text()).contains("paid");
  }

  @Test
  void aValueThatWouldMakeTheAnswerInvalidIsNotRepeated() {
    assertThat(call(shop, get("/orders/abc")).body().text()).startsWith(json("{'id':1001,"));
  }

  @Test
  void theExampleIsThePairedOneOrTheFirstOrThePreferredOne() {
    assertThat(call(shop, get("/orders/count?city=M%C3%A1laga")).body().text()).isEqualTo("40");
    assertThat(call(shop, get("/orders/count?city=Rome")).body().text()).isEqualTo("3");
    assertThat(call(shop, get("/orders/count").withHeader("Prefer", "example=south")).body().text())
        .isEqualTo("40");
  }

  @Test
  void aPreferredStatusSkipsTheCheckAndAnUnknownOneListsTheChoices() {
    Response answer = enforced(shop, get("/orders/abc").withHeader("Prefer", "code=404"));
    assertThat(answer.status()).isEqualTo(404);
    assertThat(answer.body().text()).contains("No such order");
    assertThat(call(shop, get("/orders/1").withHeader("Prefer", "code=418")).body().text())
        .contains("has no response 418; it has 200, 404");
  }

  @Test
  void whatTheDocumentLacksGets404Or405Or406() {
    assertThat(call(shop, get("/order")).body().text())
        .contains("Nearest operation: GET /orders\n");
    assertThat(call(shop, get("/orders").withMethod("PUT")).header("Allow")).contains("GET, POST");
    assertThat(call(shop, get("/orders").withHeader("Accept", "text/csv")).status()).isEqualTo(406);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{'type': 'string', 'pattern': '^[a-f0-9]+$', 'minLength': 64, 'maxLength': 64}",
        "{'type': 'string', 'pattern': '^(?=.*[0-9])[a-z0-9]{8}$'}",
        "{'type': 'string', 'pattern': '^sk_', 'minLength': 20}",
        "{'type': 'string', 'format': 'email', 'maxLength': 10}",
        "{'type': 'integer', 'exclusiveMinimum': 100, 'multipleOf': 7}",
        "{'type': 'integer', 'exclusiveMaximum': -5}",
        "{'type': 'number', 'exclusiveMinimum': 0, 'exclusiveMaximum': 0.001}",
        "{'type': 'integer', 'example': 'wrong', 'default': 0, 'minimum': 3}",
        "{'type': 'array', 'minItems': 4, 'uniqueItems': true, 'items': {'enum': [1, 2, 3, 4]}}",
        "{'type': 'array', 'minItems': 3, 'uniqueItems': true, 'items': {'format': 'uuid'}}",
        "{'prefixItems': [{'const': 1}, {'type': 'boolean'}], 'contains': {'type': 'string'}}",
        "{'minProperties': 2, 'type': 'object', 'propertyNames': {'pattern': '^[A-Z]{2}$'}}",
        "{'maxProperties': 1, 'required': ['b'], 'properties': {'a': {}, 'b': {}, 'c': {}}}",
        "{'properties': {'a': {}, 'b': {}}, 'oneOf': [{'required': ['a']}, {'required': ['b']}]}",
        "{'properties': {'a': {}, 'b': {}}, 'not': {'required': ['a', 'b']}}",
        "{'allOf': [{'type': 'integer', 'minimum': 5}, {'maximum': 6}, {'not': {'const': 5}}]}",
        "{'properties': {'a': {'const': 1}}, 'if': {'required': ['a']}, 'then': {'required': ['b']}}",
        "{'required': ['next'], 'properties': {'next': {'anyOf': [{'$ref': '#/components/schemas/A'}, {'type': 'null'}]}}}",
        "{'required': ['kids'], 'properties': {'kids': {'type': 'array', 'items': {'$ref': '#/components/schemas/A'}}}}"
      })
  void aGeneratedBodyIsValid(String schema) throws IOException {
    String body = generated("3.1.0", "{'A': " + schema + "}");
    assertThat(
            SchemaRegistry.withDefaultDialect(SpecificationVersion.DRAFT_2020_12)
                .getSchema(json(schema.replace("/components/schemas/A", "")))
                .validate(
                    body,
                    InputFormat.JSON,
                    run -> run.executionConfig(config -> config.formatAssertionsEnabled(true))))
        .as(body)
        .isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "'oneOf': [{'$ref': '#/components/schemas/Cat'}],"})
  void aDiscriminatorNamesTheSubtypeThatWasGenerated(String alternatives) throws IOException {
    assertThat(
            generated(
                "3.0.0",
                "{'A': {"
                    + alternatives
                    + "'properties': {'kind': {'type': 'string'}}, 'discriminator': {'propertyName': 'kind', 'mapping': {'cat': 'Cat'}}}, 'Cat': {'allOf': [{'$ref': '#/components/schemas/A'}, {'properties': {'lives': {'enum': [9]}}}]}}"))
        .isEqualTo(json("{'kind':'cat','lives':9}"));
  }

  @Test
  void swagger2AnswersInXmlWhenAskedTo() throws IOException {
    Contract contract =
        document(
            folder,
            """
            swagger: "2.0"
            basePath: /api
            produces: [application/xml, application/json]
            paths:
              /pets/{id}.data:
                get:
                  responses:
                    200:
                      schema:
                        xml: {name: pet}
                        properties:
                          id: {type: integer, xml: {attribute: true}}
                          tags: {type: array, xml: {wrapped: true}, items: {enum: [a<b], xml: {name: tag}}}
            """);
    assertThat(
            call(contract, get("/api/pets/7.data").withHeader("Accept", "application/xml"))
                .body()
                .text())
        .contains(json("<pet id='7'><tags><tag>a&lt;b</tag></tags></pet>"));
    assertThat(call(contract, get("/pets/7.data")).body().text())
        .isEqualTo(json("{'id':7,'tags':['a<b']}"));
  }

  @Test
  void aFlawIsAWarningWithFileAndLineAndTheRestServes() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /a:
                get:
                  parameters:
                    - $ref: "#/nowhere"
                    - $ref: "https://example.invalid/p.yaml"
                    - {name: q, in: query, schema: {type: text, pattern: "("}}
                  responses: {"204": {}}
              b: {}
            """);
    assertThat(contract.warnings())
        .extracting(line -> line.replaceFirst(".*api.yaml:", ""))
        .containsExactlyInAnyOrder(
            "6: cannot follow #/nowhere: there is nothing at that place",
            "7: cannot follow https://example.invalid/p.yaml: nothing is fetched; save the file and refer to it by a relative path",
            "8: 'type' is malformed, and is ignored",
            "8: the pattern ( is ignored: Unclosed group",
            "10: b is left out: a path starts with / and holds an object");
    assertThat(enforced(contract, get("/a?q=1")).status()).isEqualTo(204);
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "just words", "{\"a\": 1}", "a: [", "openapi: 4.0", "openapi: 3.0.0"})
  void aFileThatIsNoContractGetsOneLine(String text) {
    assertThatIllegalArgumentException()
        .isThrownBy(() -> document(folder, text))
        .withMessageMatching(".*api\\.yaml(:\\d+)?: .+");
  }

  @Test
  void anotherEncodingAndOtherLineEndsReadTheSame() throws IOException {
    Files.copy(SHOP.resolveSibling("shared.yaml"), folder.resolve("shared.yaml"));
    Path file = folder.resolve("shop.txt");
    Files.writeString(file, Files.readString(SHOP).replace("\n", "\r\n"), UTF_16);
    assertThat(call(Contract.load(file), get("/orders/count?city=M%C3%A1laga")).body().text())
        .isEqualTo("40");
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "oneOf: [{$ref: '#/definitions/Cat'}, {$ref: '#/definitions/Dog'}],"})
  void theAnswerIsOfTheSubtypeThatWasSent(String alternatives) throws IOException {
    Contract contract =
        document(
            folder,
            """
            swagger: "2.0"
            paths:
              /pets:
                post:
                  parameters: [{name: pet, in: body, schema: {$ref: "#/definitions/Pet"}}]
                  responses: {200: {schema: {$ref: "#/definitions/Pet"}}, 201: {schema: {$ref: "#/definitions/Cat"}}}
            definitions:
              Pet: {%s discriminator: kind, properties: {kind: {type: string}}}
              Cat: {allOf: [{$ref: "#/definitions/Pet"}, {properties: {lives: {enum: [9]}}}]}
              Dog: {allOf: [{$ref: "#/definitions/Pet"}, {properties: {tricks: {type: integer}}}]}
            """
                .formatted(alternatives));
    Request dog = post("/pets", jsonBody("{'kind':'Dog','tricks':4}"));
    assertThat(call(contract, dog).body().text()).isEqualTo(json("{'kind':'Dog','tricks':4}"));
    for (Request cat :
        List.of(dog.withHeader("Prefer", "code=201"), post("/pets", jsonBody("{'kind':'Eel'}")))) {
      assertThat(call(contract, cat).body().text()).isEqualTo(json("{'kind':'Cat','lives':9}"));
    }
  }

  @Test
  void aPathKeepsWhatStandsBesideItsReference() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /a:
                parameters: [{name: q, in: query, required: true}]
                get: {responses: {204: {}}}
              /b:
                $ref: "#/paths/~1a"
                put: {responses: {202: {}}}
            """);
    assertThat(contract.operations()).containsExactly("GET /a", "GET /b", "PUT /b");
    assertThat(enforced(contract, get("/b?q=1").withMethod("PUT")).status()).isEqualTo(202);
    assertThat(enforced(contract, get("/b").withMethod("PUT")).status()).isEqualTo(400);
  }

  @Test
  void anExampleMayBeInALocalFile() throws IOException {
    Files.writeString(folder.resolve("one.json"), json("{'from': 'a file'}"));
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /a:
                get:
                  responses:
                    200:
                      content:
                        application/json:
                          examples:
                            far: {externalValue: "https://example.invalid/a.json"}
                            near: {externalValue: one.json}
            """);
    assertThat(call(contract, get("/a")).body().text()).isEqualTo(json("{'from':'a file'}"));
    assertThat(contract.warnings())
        .singleElement()
        .asString()
        .contains(":10: ", "nothing is fetched");
  }

  @Test
  void aPatternWhoseSamplesExplodeGivesAShortOneOrNone() throws IOException {
    String nested = "(".repeat(12) + "a" + "+b)".repeat(12);
    assertThat(generated("3.1.0", "{'A': {'pattern': '^" + nested + "$'}}"))
        .startsWith("\"a")
        .endsWith("b\"");
    Contract huge =
        document(
            folder,
            """
            openapi: 3.0.0
            paths: {/a: {get: {responses: {200: {content: {"*/*": {schema: {type: string, pattern: "^((a{2000}){2000}){2000}$"}}}}}}}}
            """);
    assertThat(call(huge, get("/a")).body().text()).contains("No value was found");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{prefix: '', namespace: 'urn:a'}",
        "{prefix: 'a b', namespace: 'urn:a'}",
        "{prefix: a, namespace: ''}"
      })
  void anUnusableXmlPrefixIsLeftOut(String hints) throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths: {/a: {get: {responses: {200: {content: {text/xml: {schema: {type: object, xml: %s}}}}}}}}
            """
                .formatted(hints));
    assertThat(call(contract, get("/a")).body().xml().getDocumentElement().getTagName())
        .isEqualTo("response");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "^\\p{Alpha}+$ ! [A-Za-z]+",
        "^\\p{Digit}{4}$ ! [0-9]{4}",
        "^\\p{XDigit}{8}$ ! [0-9A-Fa-f]{8}",
        "(?i)^[a-z]{3}$ ! [a-z]{3}",
        "\\A\\d{3}\\z ! [0-9]{3}",
        "\\A\\d{3}\\Z ! [0-9]{3}",
        "^\\p{L}+$ ! [A-Za-z]+",
        "^\\pL\\P{L}\\d$ ! [A-Za-z][^A-Za-z][0-9]",
        "^\\p{Lu}{2}\\d{4}$ ! [A-Z]{2}[0-9]{4}",
        "^[\\p{L}\\p{N}_]{3,}$ ! \\w{3,}",
        "^[^\\p{L}\\p{Punct}\\s]{5}$ ! [0-9]{5}",
        "^\\p{Punct}{9}$ ! \\p{Punct}{9}",
        "^\\p{IsCyrillic}{3}$ ! \\p{IsCyrillic}{3}",
        "^(?i:x)(?>\\d{2}+)y++$ ! x[0-9]{2}y+",
        "^(?<year>\\d{4})\\h\\Q1.+\\E$ ! [0-9]{4} 1\\.\\+",
        "^\\\\A[+]\\++$ ! \\\\A\\+{2,}"
      })
  void aPatternInJavasSyntaxGivesPlainText(String pattern, String expected) throws IOException {
    Contract contract = ofSchema(folder, "{type: string, pattern: '" + pattern + "'}", "");
    assertThat(contract.warnings()).isEmpty();
    assertThat(call(contract, post("/a", Body.empty())).body().json(String.class))
        .matches(expected);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "openapi: 3.0.0\npaths:\n  /a: {get: {}}\n  /b: {get: {}}\n  /a: {put: {}}",
        "{'openapi': '3.0.0',\n'paths': {\n'/a': {'get': {}},\n'/b': {'get': {}},\n'/a': {'put': {}}}}"
      })
  void aRepeatedKeyIsAWarningWithBothLines(String text) throws IOException {
    Contract contract = document(folder, json(text));
    assertThat(contract.operations()).containsExactly("PUT /a", "GET /b");
    assertThat(contract.warnings())
        .filteredOn(line -> line.contains("repeated"))
        .singleElement()
        .asString()
        .endsWith("api.yaml:5: '/a' is repeated, so the one on line 3 is ignored");
  }

  @Test
  void aKeyMayOverrideAMergedOne() throws IOException {
    String text = "openapi: 3.0.0\npaths:\n  /a: &a {get: {}}\n  /b: {<<: *a, get: {}}";
    assertThat(document(folder, text).warnings()).noneMatch(line -> line.contains("repeated"));
  }

  @Test
  void aControlCharacterIsAWarningWithItsLine() throws IOException {
    Contract contract =
        document(folder, "openapi: 3.0.0\npaths:\n  /a: {get: {summary: it\u0092s \u0001}}");
    assertThat(contract.operations()).containsExactly("GET /a");
    assertThat(contract.warnings())
        .filteredOn(line -> line.contains("character"))
        .singleElement()
        .asString()
        .endsWith("api.yaml:3: the character U+0092 is not allowed; it is read as U+FFFD");
  }
}
