package dev.understudy.examples.github;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.junit.Fixtures;
import dev.understudy.server.Action;
import dev.understudy.server.Router;
import dev.understudy.server.StaticFiles;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;

class GitHubTest {
  // docs:start example-github-test
  @Test
  void listsWhatAMockRouteAnswers() {
    Body json = Body.json(List.of(Map.of("full_name", "example/anvil")));
    Fixtures.mockService(
        routes -> routes.get("/repositories", request -> Response.ok(json)),
        service ->
            assertThat(new GitHub(service.client()).repositories().get())
                .containsExactly("example/anvil"));
  }

  @Test
  void listsWhatASavedAnswerHolds() {
    Action saved = request -> StaticFiles.resource(request, "github/repositories.json");
    GitHub gitHub = new GitHub(Client.of(Router.builder().get("/repositories", saved).build()));
    assertThat(gitHub.repositories().join()).containsExactly("example/anvil", "example/rocket");
  }
  // docs:end example-github-test
}
