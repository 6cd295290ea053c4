package dev.understudy.contracts;

import static dev.understudy.contracts.OpenApiCalls.call;
import static dev.understudy.contracts.OpenApiCalls.document;
import static dev.understudy.contracts.OpenApiCalls.get;
import static dev.understudy.contracts.OpenApiCalls.json;
import static dev.understudy.contracts.OpenApiCalls.ofSchema;
import static dev.understudy.contracts.OpenApiCalls.post;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.stubs.Stubs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ImportTest {
  @TempDir Path folder;

  private Contract version(int number) throws IOException {
    return document(
        folder,
        """
        openapi: 3.0.3
        servers: [{url: /v%d}]
        paths: {/users: {get: {responses: {200: {content: {application/json: {example: {v: %<d}}}}}}}}
        """
            .formatted(number));
  }

  @Test
  void operationsOfOneNameAtDifferentUrlsEachGetOneFile() throws IOException {
    Path first = folder.resolve("mappings/get-users.json");
    assertThat(version(1).writeStubs(folder)).containsExactly(first);
    assertThat(version(2).writeStubs(folder))
        .containsExactly(folder.resolve("mappings/get-users-2.json"));
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build()) {
      assertThat(call(stubs, get("/v1/users")).body().text()).isEqualTo(json("{'v':1}"));
      assertThat(call(stubs, get("/v2/users")).body().text()).isEqualTo(json("{'v':2}"));
    }
    assertThat(version(1).writeStubs(folder)).isEmpty();
    Files.delete(first);
    assertThat(version(2).writeStubs(folder)).isEmpty();
    assertThat(version(1).writeStubs(folder)).containsExactly(first);
  }

  @Test
  void stubsForPathsThatOverlapRankAsTheContractDoes() throws IOException {
    StringBuilder yaml = new StringBuilder("openapi: 3.0.3\npaths:\n");
    for (String path : List.of("/f/{name}", "/f/{name}.json", "/f/{name}.{type}", "/f/all")) {
      yaml.append(
          "  '%s': {get: {responses: {200: {content: {text/plain: {example: '%<s'}}}}}}\n"
              .formatted(path));
    }
    document(folder, yaml.toString()).writeStubs(folder);
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build()) {
      assertThat(List.of("/f/a", "/f/a.json", "/f/a.xml", "/f/all"))
          .extracting(path -> call(stubs, get(path)).body().text())
          .containsExactly("/f/{name}", "/f/{name}.json", "/f/{name}.{type}", "/f/all");
    }
  }

  @Test
  void aStubWhoseUrlWasEditedIsNotImportedAgain() throws IOException {
    Path file = version(1).writeStubs(folder).get(0);
    Files.writeString(file, Files.readString(file).replaceFirst("\\(/v1\\)\\?", "/mine"));
    assertThat(version(1).writeStubs(folder)).isEmpty();
  }

  @Test
  void aStubWithoutMetadataIsKnownByItsUrl() throws IOException {
    Path file = version(1).writeStubs(folder).get(0);
    Files.writeString(
        file, json("{'request': {'method': 'GET', 'urlPathPattern': '(/v1)?/users'}}"));
    assertThat(version(1).writeStubs(folder)).isEmpty();
    assertThat(version(2).writeStubs(folder)).hasSize(1);
  }

  @Test
  void anOperationWithoutAValidBodyKeepsItsStatus() throws IOException {
    ofSchema(folder, "{type: integer, minimum: 2, maximum: 1}", "").writeStubs(folder);
    try (Stubs stubs = Stubs.builder().root(folder).watch(false).build()) {
      Response answer = call(stubs, post("/a", Body.empty()));
      assertThat(answer.status()).isEqualTo(200);
      assertThat(answer.body().text()).isEmpty();
    }
  }
}
