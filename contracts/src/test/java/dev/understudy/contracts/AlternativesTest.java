package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.call;
import static dev.understudy.contracts.OpenApiCalls.enforced;
import static dev.understudy.contracts.OpenApiCalls.json;
import static dev.understudy.contracts.OpenApiCalls.jsonBody;
import static dev.understudy.contracts.OpenApiCalls.ofSchema;
import static dev.understudy.contracts.OpenApiCalls.post;
import static dev.understudy.contracts.OpenApiCalls.violations;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AlternativesTest {
  private static final String PETS =
      """
      Pet: {required: [type], properties: {type: {type: string}}, discriminator: {propertyName: type, mapping: {%s}}},
        Cat: {allOf: [$ref: '#/components/schemas/Pet', {properties: {lives: {type: integer}}}]},
        Dog: {allOf: [$ref: '#/components/schemas/Pet', {properties: {bark: {type: boolean}}}]},
        Pup: {allOf: [$ref: '#/components/schemas/Dog', {properties: {weeks: {type: integer}}}]},
        Eel: {allOf: [$ref: '#/components/schemas/Pet']}""";

  @TempDir Path folder;

  private Contract pets(String schema, String mapping) throws IOException {
    return ofSchema(
        folder,
        schema.replaceAll("[A-Z]\\w\\w", "{\\$ref: '#/components/schemas/$0'}"),
        PETS.formatted(mapping));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      value = {
        "{oneOf: [Cat, Dog]} ! '' ! Cat ! Dog",
        "{anyOf: [Cat, Dog]} ! '' ! Cat ! Dog",
        "{oneOf: [Pet, Cat, Dog]} ! '' ! Cat ! Dog",
        "{oneOf: [Cat, Dog, {type: 'null'}]} ! '' ! Cat ! Dog",
        "{oneOf: [Cat, Dog]} ! c: Cat, d: Dog ! c ! d"
      })
  void theDiscriminatorOfASharedParentChooses(String schema, String mapping, String cat, String dog)
      throws IOException {
    Contract contract = pets(schema, mapping);
    String sent = "{'type':'" + dog + "','bark':false}";
    assertThat(enforced(contract, post("/a", jsonBody(sent))).body().text()).isEqualTo(json(sent));
    assertThat(violations(contract, post("/a", jsonBody("{'type':'" + cat + "','lives':'x'}"))))
        .containsExactly("request body /lives: string found, integer expected (type)");
    assertThat(call(contract, post("/a", Body.empty())).body().text())
        .isEqualTo(json("{'type':'" + cat + "','lives':1}"));
  }

  @Test
  void aSubtypeOfAnAlternativeIsAllowedAndAnUnlistedSiblingIsNot() throws IOException {
    Contract contract = pets("{oneOf: [Cat, Dog]}", "");
    assertThat(violations(contract, post("/a", jsonBody("{'type':'Pup','weeks':3}")))).isEmpty();
    assertThat(violations(contract, post("/a", jsonBody("{'type':'Pup','weeks':'x'}"))))
        .containsExactly("request body /weeks: string found, integer expected (type)");
    assertThat(violations(contract, post("/a", jsonBody("{'type':'Eel'}")))).isNotEmpty();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      quoteCharacter = '"',
      value = {
        "{properties: {iban: {type: string}}} ! {'card':'x','iban':null}",
        "{properties: {iban: {type: [string, 'null']}}} ! {'card':'x','iban':false}",
        "{properties: {card: {}, iban: {type: string}}}, {properties: {cash: {type: boolean}}} ! {'card':'x','iban':null,'cash':null}",
        "{properties: {pin: {writeOnly: true}, iban: {type: string}}} ! {'card':'x','iban':null}",
        "{required: [iban], properties: {iban: {const: y}}} ! {'card':'x'}"
      })
  void anAnswerFitsOnlyOneOfAlternativesThatRequireNothing(String others, String expected)
      throws IOException {
    Contract contract =
        ofSchema(folder, "{oneOf: [{properties: {card: {const: x}}}, " + others + "]}", "");
    assertThat(call(contract, post("/a", Body.empty())).body().text()).isEqualTo(json(expected));
  }

  @ParameterizedTest
  @ValueSource(strings = {"anyOf", "oneOf"})
  void aViolationInAnOptionalValueDoesNotAskForNull(String keyword) throws IOException {
    Contract contract =
        ofSchema(folder, "{" + keyword + ": [{type: integer, minimum: 0}, {type: 'null'}]}", "");
    assertThat(violations(contract, post("/a", jsonBody("null")))).isEmpty();
    assertThat(violations(contract, post("/a", jsonBody("-1"))))
        .containsExactly("request body: must have a minimum value of 0 (minimum)");
  }
}
