package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.SHOP;
import static dev.understudy.contracts.OpenApiCalls.document;
import static dev.understudy.contracts.OpenApiCalls.enforced;
import static dev.understudy.contracts.OpenApiCalls.get;
import static dev.understudy.contracts.OpenApiCalls.json;
import static dev.understudy.contracts.OpenApiCalls.jsonBody;
import static dev.understudy.contracts.OpenApiCalls.ofSchema;
import static dev.understudy.contracts.OpenApiCalls.post;
import static dev.understudy.contracts.OpenApiCalls.violations;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class OpenApiRequestsTest {
  /** Each allows 7 wherever it has a number, and not 99. */
  private static final Map<String, String> SCHEMAS =
      Map.of(
          "one", "{type: integer, maximum: 9}",
          "list", "{type: array, minItems: 2, items: {type: integer, maximum: 9}}",
          "object",
              "{type: object, required: [a, b], properties: {a: {type: boolean}, b: {type: integer, maximum: 9}}}");

  private final Contract shop = Contract.load(SHOP);

  @TempDir Path folder;

  private static Request order(Body body) {
    return post("/orders", body).withHeader("Authorization", "bearer t");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "path ! simple ! false ! one ! 7",
        "path ! simple ! false ! list ! 1,7",
        "path ! simple ! false ! object ! a,true,b,7",
        "path ! simple ! true ! object ! a=true,b=7",
        "path ! label ! false ! one ! .7",
        "path ! label ! false ! list ! .1,7",
        "path ! label ! true ! list ! .1.7",
        "path ! label ! true ! object ! .a=true.b=7",
        "path ! matrix ! false ! one ! ;p=7",
        "path ! matrix ! false ! list ! ;p=1,7",
        "path ! matrix ! true ! list ! ;p=1;p=7",
        "path ! matrix ! false ! object ! ;p=a,true,b,7",
        "path ! matrix ! true ! object ! ;a=true;b=7",
        "query ! form ! true ! one ! p=7",
        "query ! form ! true ! list ! p=1&p=7",
        "query ! form ! true ! list ! p[]=1&p[]=7",
        "query ! form ! false ! list ! p=1,7",
        "query ! form ! true ! object ! a=true&b=7",
        "query ! form ! false ! object ! p=a,true,b,7",
        "query ! spaceDelimited ! false ! list ! p=1%207",
        "query ! pipeDelimited ! false ! list ! p=1|7",
        "query ! deepObject ! true ! object ! p[a]=true&p%5Bb%5D=7",
        "header ! simple ! false ! list ! 1, 7",
        "header ! simple ! true ! object ! a=true,b=7",
        "cookie ! form ! true ! one ! p=7",
        "cookie ! form ! false ! list ! p=1,7"
      })
  void parametersAreReadInEveryStyle(
      String in, String style, boolean explode, String schema, String text) throws IOException {
    Contract contract =
        document(
            folder,
            "{openapi: 3.0.0, paths: {'/a%s': {get: {responses: {'204': {}}, parameters: [{name: p, in: %s, required: true, style: %s, explode: %s, schema: %s}]}}}}"
                .formatted(
                    in.equals("path") ? "/{p}" : "", in, style, explode, SCHEMAS.get(schema)));
    assertThat(enforced(contract, withParameter(in, text)).status()).isEqualTo(204);
    assertThat(violations(contract, withParameter(in, text.replace("7", "99"))))
        .singleElement()
        .asString()
        .startsWith("request " + in + " p")
        .endsWith("(maximum)");
  }

  private static Request withParameter(String in, String text) {
    return switch (in) {
      case "path" -> get("/a/" + text);
      case "query" -> get("/a?" + text);
      case "body" -> get("/a").withBody(Body.text(text, "application/x-www-form-urlencoded"));
      default -> get("/a").withHeader(in.equals("cookie") ? "Cookie" : "P", text);
    };
  }

  @Test
  void aBadBodyGetsTheDocumentsErrorWithPlaceAndRule() {
    Response answer = enforced(shop, order(jsonBody("{'sku': 'ABC-0001', 'quantity': 0}")));
    assertThat(answer.status()).isEqualTo(422);
    assertThat(answer.body().text())
        .matches("\\{\"message\":\"body /quantity: .* \\(minimum\\)\"}");
    assertThat(violations(shop, order(jsonBody("{"))))
        .singleElement()
        .asString()
        .endsWith("(syntax)");
    assertThat(violations(shop, order(Body.empty())))
        .containsExactly("request body: is missing (required)");
    assertThat(violations(shop, order(Body.text("a"))))
        .containsExactly(
            "request header Content-Type: is text/plain, but must be application/json (content)");
  }

  @Test
  void missingCredentialsGet401() {
    Response answer = enforced(shop, post("/orders", jsonBody("{}")));
    assertThat(answer.status()).isEqualTo(401);
    assertThat(answer.header("WWW-Authenticate").orElseThrow()).startsWithIgnoringCase("Bearer");
    assertThat(answer.body().text()).contains("missing header Authorization with bearer");
  }

  private static Body body(String kind, String age) {
    return switch (kind) {
      case "json" -> jsonBody("{'age': " + age + ", 'tags': ['a'], 'note': null}");
      case "form" -> Body.text("tags=a&age=" + age, "application/x-www-form-urlencoded");
      case "xml" -> Body.text("<pet age='" + age + "'><tags>a</tags></pet>", "application/xml");
      default ->
          Body.multipart(
              Multipart.of(
                  Part.field("age", age),
                  Part.field("tags", "a"),
                  Part.file("photo", "a.png", Body.wrap(new byte[] {-1, 0}))));
    };
  }

  @ParameterizedTest
  @CsvSource({"json", "form", "xml", "multipart"})
  void bodiesOfEveryKindAreChecked(String kind) throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /pets:
                post:
                  responses: {"204": {}}
                  requestBody:
                    content:
                      application/json: &pet
                        schema:
                          required: [age, tags]
                          additionalProperties: false
                          properties:
                            age: {type: integer, maximum: 30, exclusiveMaximum: true, xml: {attribute: true}}
                            tags: {type: array, items: {type: string}}
                            note: {type: string, nullable: true}
                            photo: {type: string, format: binary}
                      application/x-www-form-urlencoded: *pet
                      application/xml: *pet
                      multipart/form-data: *pet
            """);
    assertThat(violations(contract, post("/pets", body(kind, "29")))).isEmpty();
    assertThat(violations(contract, post("/pets", body(kind, "30"))))
        .singleElement()
        .asString()
        .matches("request body /age: .*\\(exclusiveMaximum\\)");
  }

  @Test
  void swagger2ParametersAndFormsAreChecked() throws IOException {
    Contract contract =
        document(
            folder,
            """
            swagger: "2.0"
            securityDefinitions: {key: {type: apiKey, in: query, name: key}}
            security: [{key: []}]
            paths:
              /a:
                post:
                  responses: {204: {}}
                  parameters:
                    - {name: ids, in: query, type: array, collectionFormat: pipes, items: {type: integer}}
                    - {name: name, in: formData, type: string, required: true}
            """);
    String form = "application/x-www-form-urlencoded";
    assertThat(violations(contract, post("/a?ids=1|2&key=k", Body.text("name=a", form)))).isEmpty();
    assertThat(violations(contract, post("/a?ids=1,2", Body.text("b=a", form))))
        .extracting(line -> line.replaceFirst(":.*\\(", " ("))
        .containsExactly(
            "request credentials (security)",
            "request query ids /0 (type)",
            "request body (required)");
  }

  @Test
  void aDiscriminatorChoosesAmongAlternativesThatOverlap() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.1.0
            paths:
              /a:
                post:
                  responses: {"204": {}}
                  requestBody:
                    content:
                      application/json:
                        schema:
                          oneOf: [$ref: "#/components/schemas/Cat", $ref: "#/components/schemas/Dog"]
                          discriminator: {propertyName: kind}
                          unevaluatedProperties: false
            components:
              schemas:
                Cat: {properties: {kind: {}, lives: {maximum: 9}}}
                Dog: {properties: {kind: {}}}
            """);
    assertThat(violations(contract, post("/a", jsonBody("{'kind': 'Cat', 'lives': 9}")))).isEmpty();
    assertThat(violations(contract, post("/a", jsonBody("{'kind': 'Cat', 'lives': 10}"))))
        .anyMatch(line -> line.matches("request body /lives: .*\\(maximum\\)"));
    assertThat(violations(contract, post("/a", jsonBody("{'kind': 'Dog', 'lives': 1}"))))
        .singleElement()
        .asString()
        .endsWith("(unevaluatedProperties)");
  }

  @Test
  void anOperationOverridesAHeaderInAnyCase() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /a:
                parameters: [{name: x-page, in: header, required: true}]
                get: {parameters: [{name: X-Page, in: header, schema: {type: integer, maximum: 7}}], responses: {204: {}}}
            """);
    assertThat(violations(contract, get("/a"))).isEmpty();
    assertThat(violations(contract, get("/a").withHeader("X-Page", "007"))).isEmpty();
    assertThat(violations(contract, get("/a").withHeader("X-Page", "008")))
        .singleElement()
        .asString()
        .endsWith("(maximum)");
  }

  @Test
  void xmlHasItsOwnSpellingsAndANamedRoot() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /a:
                post:
                  requestBody:
                    content:
                      application/xml:
                        schema:
                          xml: {name: pet}
                          properties: {tame: {type: boolean}, kilos: {type: number}}
                  responses: {204: {}}
            """);
    String pet = "<pet><tame>1</tame><kilos>+.50</kilos></pet>";
    assertThat(violations(contract, post("/a", Body.text(pet, "application/xml")))).isEmpty();
    assertThat(violations(contract, post("/a", Body.text("<car/>", "application/xml"))))
        .singleElement()
        .asString()
        .contains("root must be <pet>, not <car>");
  }

  @ParameterizedTest
  @CsvSource({
    "email, a@shop.test a@shop.example a@corp.local a@x.corp.internal a@localhost a@[127.0.0.1], a.test a@ a@.test a@b..test a@b.test- a..b@c.test a@b_c.test",
    "hostname, db.local shop.test a, a..test -a.test",
    "uri, https://shop.test/a http://corp.internal:80 urn:a:b, /a shop.test",
    "duration, PT1S PT0.5S PT-5M P1W, P PT 5S P1S"
  })
  void aFormatIsJudgedByItsSyntax(String format, String valid, String invalid) throws IOException {
    Contract contract = ofSchema(folder, "{type: string, format: " + format + "}", "");
    assertThat(valid.split(" "))
        .allMatch(text -> violations(contract, post("/a", jsonBody("'" + text + "'"))).isEmpty());
    assertThat(invalid.split(" "))
        .noneMatch(text -> violations(contract, post("/a", jsonBody("'" + text + "'"))).isEmpty());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "{type: string, contentMediaType: application/octet-stream}",
        "{type: string, contentMediaType: application/json}",
        "{contentMediaType: application/octet-stream, not: {type: [array, object]}}",
        "{type: string, format: binary}"
      })
  void aFileIsNotParsedWhateverItHolds(String file) throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.1.0
            paths:
              /a:
                post:
                  requestBody:
                    content:
                      "*/*": {schema: &file %s}
                      multipart/form-data:
                        schema:
                          properties:
                            one: *file
                            many: {type: array, items: *file}
                            optional: {anyOf: [{type: array, items: *file}, {type: "null"}]}
            """
                .formatted(file));
    Body content = jsonBody("[{'a':1}]");
    assertThat(violations(contract, post("/a", content))).isEmpty();
    for (String name : List.of("one", "many", "optional")) {
      for (Part part : List.of(Part.file(name, "a.json", content), Part.field(name, content))) {
        assertThat(violations(contract, post("/a", Body.multipart(Multipart.of(part))))).isEmpty();
      }
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "query ! form ! p=a%2Cb,c ! p=a,b,c",
        "query ! form ! p=c%2Cc ! p=c%2Cc%2Cc",
        "query ! pipeDelimited ! p=a%7Cb|c ! p=a|b|c",
        "query ! spaceDelimited ! p=c%20c ! p=c%20c%20c",
        "path ! simple ! a%2Cb,c ! a,b,c",
        "path ! label ! .a%2Cb,c ! .a,b,c",
        "path ! matrix ! ;p=a%2Cb,c ! ;p=a,b,c",
        "body ! form ! p=a%2Cb,c ! p=a,b,c"
      })
  void anEscapedDelimiterMayPartItemsOrBelongToOne(
      String in, String style, String valid, String invalid) throws IOException {
    String how = "style: " + style + ", explode: false";
    String list = "{type: array, maxItems: 2, items: {enum: ['a,b', 'a|b', c]}}";
    String operation =
        in.equals("body")
            ? "requestBody: {content: {'*/*': {encoding: {p: {%s}}, schema: {properties: {p: %s}}}}}"
                .formatted(how, list)
            : "parameters: [{name: p, in: %s, required: true, %s, schema: %s}]"
                .formatted(in, how, list);
    Contract contract =
        document(
            folder,
            "{openapi: 3.0.0, paths: {'/a%s': {get: {%s}}}}"
                .formatted(in.equals("path") ? "/{p}" : "", operation));
    assertThat(violations(contract, withParameter(in, valid))).isEmpty();
    assertThat(violations(contract, withParameter(in, invalid)))
        .anyMatch(line -> line.endsWith("(maxItems)"));
  }

  @Test
  void aSegmentIsSplitWhereItsVariablesAreValid() throws IOException {
    Contract contract =
        document(
            folder,
            """
            openapi: 3.0.0
            paths:
              /files/{name}.{ext}:
                get:
                  parameters:
                    - {name: name, in: path, schema: {type: string}}
                    - {name: ext, in: path, schema: {enum: [json, tar.gz]}}
                  responses: {200: {content: {"*/*": {schema: {properties: {name: {}, ext: {}}}}}}}
            """);
    assertThat(enforced(contract, get("/files/a.b.json")).body().text())
        .isEqualTo(json("{'name':'a.b','ext':'json'}"));
    assertThat(enforced(contract, get("/files/a.b.tar.gz")).body().text())
        .isEqualTo(json("{'name':'a.b','ext':'tar.gz'}"));
    assertThat(violations(contract, get("/files/a.b.csv")))
        .singleElement()
        .asString()
        .startsWith("request path ext");
    assertThat(enforced(contract, get("/files/a.")).status()).isEqualTo(404);
  }

  @ParameterizedTest
  @CsvSource({
    "style: form, '', 200",
    "style: deepObject, '', 200",
    "style: form, page, 400",
    "explode: false, '', 400"
  })
  void aRequiredObjectOfOptionalPairsMayBeAbsent(String how, String required, int status)
      throws IOException {
    Contract contract =
        document(
            folder,
            "{openapi: 3.0.0, paths: {/a: {get: {parameters: [{name: p, in: query, required: true, %s, schema: {type: object, required: [%s], properties: {page: {}}}}]}}}}"
                .formatted(how, required));
    assertThat(enforced(contract, get("/a")).status()).isEqualTo(status);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '"',
      value = {
        "detail: {items: {properties: {msg: {type: string}}}} ! {'detail':[{'msg':'%s'}]}",
        "error: {properties: {message: {type: string}}} ! {'error':{'message':'%s'}}",
        "message: {enum: [no]}, errors: {items: {properties: {detail: {}}}} ! {'message':'no','errors':[{'detail':'%s'}]}",
        "title: {example: a}, detail: {}, status: {type: integer} ! {'title':'a','detail':'%s','status':422}"
      })
  void theMessageFieldOfAnErrorMayBeNested(String properties, String expected) throws IOException {
    Contract contract =
        document(
            folder,
            "{openapi: 3.1.0, paths: {/a: {get: {parameters: [{name: p, in: query, required: true}], responses: {422: {content: {application/json: {schema: {properties: {%s}}}}}}}}}}"
                .formatted(properties));
    assertThat(enforced(contract, get("/a")).body().text())
        .isEqualTo(json(expected).replace("%s", "query p: is missing (required)"));
  }
}
