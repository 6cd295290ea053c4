package kit;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.junit.platform.engine.discovery.DiscoverySelectors.selectClass;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.junit.WithServer;
import dev.understudy.junit.WithStubs;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import dev.understudy.stubs.Is;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.Stubs;
import java.io.PrintWriter;
import org.junit.jupiter.api.Test;
import org.junit.platform.launcher.core.LauncherDiscoveryRequestBuilder;
import org.junit.platform.launcher.core.LauncherFactory;
import org.junit.platform.launcher.listeners.SummaryGeneratingListener;

/** Reaches each library behind the stubs. */
@WithStubs
public final class Main {
  static final class Empty implements AppFactory {
    @Override
    public Handler create(AppContext context) {
      return Router.builder().build();
    }
  }

  @Test
  @WithServer(Empty.class)
  void application(Client client) {
    assertThat(client.url("/").get().join()).hasStatus(404);
  }

  @Test
  void json(Stubs stubs, Client client) {
    stubs
        .on(
            Match.post("/")
                .body(Is.jsonContaining("{\"a\": \"${json-unit.any-string}\"}"))
                .body(Is.jsonPath("$[?(@.b == [1])].a", Is.containing("x"))))
        .templated()
        .reply(
            200,
            Body.text(
                "[\"{{capitalize (jsonPath request.body '$.a')}}\", \"{{abbreviate 'abcdefg' 5}}\", \"{{wordWrap 'a' 5}}\"]"));
    assertThat(client.url("/").post(Body.text("{\"a\": \"x\", \"b\": [1]}")).join())
        .hasJson("[\"X\", \"ab...\", \"a\"]");
  }

  @Test
  void xml(Stubs stubs, Client client) {
    stubs.on(Match.post("/").body(Is.xml("<a b='1'/>"))).reply(204);
    assertThat(client.url("/").post(Body.text("<a  b=\"1\"></a>")).join()).hasStatus(204);
  }

  @Test
  void schema(Stubs stubs, Client client) {
    stubs
        .on(
            Match.parse(
                "{\"bodyPatterns\": [{\"matchesJsonSchema\": {\"format\": \"date-time\"}, \"schemaVersion\": \"V7\"}]}"))
        .reply(204);
    assertThat(client.url("/").post(Body.json("2030-01-01T00:00:00Z")).join()).hasStatus(204);
  }

  @Test
  void dashboard(Client client) {
    assertThat(client.url("/__admin/ui").get().join()).hasStatus(200);
  }

  public static void main(String[] arguments) {
    SummaryGeneratingListener listener = new SummaryGeneratingListener();
    LauncherFactory.create()
        .execute(
            LauncherDiscoveryRequestBuilder.request().selectors(selectClass(Main.class)).build(),
            listener);
    listener.getSummary().printFailuresTo(new PrintWriter(System.out, true));
    System.out.println(listener.getSummary().getTestsSucceededCount() + " passed");
  }
}
