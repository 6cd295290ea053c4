package dev.understudy.play;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.google.inject.Module;
import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.Request;
import dev.understudy.http.Response;
import dev.understudy.stubs.Match;
import dev.understudy.stubs.StubServer;
import dev.understudy.stubs.Stubs;
import dev.understudy.testing.RawSocket;
import java.io.IOException;
import java.net.ConnectException;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.apache.pekko.stream.Materializer;
import org.apache.pekko.stream.javadsl.Source;
import org.apache.pekko.util.ByteString;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import play.Application;
import play.inject.guice.GuiceApplicationBuilder;
import play.libs.Json;
import play.libs.ws.WSClient;
import play.libs.ws.WSCookieBuilder;
import play.libs.ws.WSRequest;
import play.libs.ws.WSResponse;
import play.mvc.Http;
import scala.jdk.javaapi.FutureConverters;

/** Play's own client is the reference: ours must send and read the same. */
class WSClientsTest {
  private static Application reference;
  private static Materializer materializer;
  private static StubServer server;
  private static Client client;

  @BeforeAll
  static void start() {
    reference = new GuiceApplicationBuilder().build();
    materializer = reference.asScala().materializer();
    server = StubServer.start();
    client = Client.create();
  }

  @AfterAll
  static void stop() {
    client.close();
    server.close();
    stop(reference);
  }

  private static void stop(Application application) {
    join(FutureConverters.asJava(application.asScala().stop()));
  }

  private static <T> T join(CompletionStage<T> stage) {
    return stage.toCompletableFuture().join();
  }

  @BeforeEach
  void echo() {
    server.stubs().reset();
    server.stubs().on(Match.any()).answer(WSClientsTest::describe);
    server.stubs().on(Match.get("/moved")).reply(Response.redirect("/here"));
  }

  private static Response describe(Request request) {
    String type = request.header("Content-Type").orElse("");
    String body =
        type.startsWith("multipart/")
            ? request.body().multipart().part("item").orElseThrow().body().text()
            : type + " " + request.body().text();
    List<?> headers =
        Stream.of("X-Tag", "Cookie", "Authorization", "Host").map(request.headers()::all).toList();
    String text = request.method() + " " + request.url().target() + " " + headers + " " + body;
    return Response.of(201, Body.text(text + " é"))
        .withAddedHeader("Set-Cookie", "a=1; Path=/")
        .withAddedHeader("Set-Cookie", "b=2");
  }

  static List<Function<WSRequest, CompletionStage<WSResponse>>> calls() {
    return List.of(
        WSRequest::get,
        WSRequest::head,
        WSRequest::stream,
        request -> request.setFollowRedirects(false).get(),
        request -> request.addQueryParameter("q", "a b&é").addHeader("X-Tag", "1").delete(),
        request -> request.addHeader("X-Tag", "1").addHeader("X-Tag", "2").execute("REPORT"),
        request -> request.post(Json.toJson(Map.of("item", "thé"))),
        request -> request.put("plain é"),
        request -> request.setContentType("application/x-www-form-urlencoded").post("a=1+2&a=%26"),
        request -> request.setAuth("al", "sesame").setVirtualHost("shop.example").options(),
        request ->
            request.addCookie(new WSCookieBuilder().setName("c").setValue("3").build()).delete(),
        request -> request.post(Source.single(new Http.MultipartFormData.DataPart("item", "tea"))),
        request ->
            request
                .setBody(Source.from(List.of("one", "two")).map(ByteString::fromString))
                .setMethod("POST")
                .stream(),
        request ->
            request
                .setRequestFilter(next -> each -> next.apply(each.addHeader("X-Tag", "filtered")))
                .delete());
  }

  private static List<Object> seen(CompletionStage<WSResponse> answer) {
    WSResponse response = join(answer);
    return List.of(
        response.getStatus() + " " + response.getStatusText(),
        response.getUri(),
        response.getContentType(),
        response.getHeaderValues("Set-Cookie"),
        join(response
                .getBodyAsSource()
                .runFold(ByteString.emptyByteString(), ByteString::concat, materializer))
            .utf8String());
  }

  @ParameterizedTest
  @MethodSource("calls")
  void behavesAsPlaysOwnClient(Function<WSRequest, CompletionStage<WSResponse>> call)
      throws IOException {
    String url = server.url() + "/moved";
    List<Object> expected =
        seen(call.apply(reference.injector().instanceOf(WSClient.class).url(url)));

    try (WSClient inMemory = WSClients.of(server.stubs(), materializer);
        WSClient overHttp = WSClients.of(client, materializer)) {
      assertThat(seen(call.apply(overHttp.url(url)))).isEqualTo(expected);
      assertThat(seen(call.apply(inMemory.url(url)))).isEqualTo(expected);
    }
  }

  @Test
  void failuresHavePlaysTypes() throws Exception {
    server.stubs().on(Match.get("/reset")).resetConnection();
    try (WSClient silent = WSClients.of(request -> new CompletableFuture<>(), materializer);
        WSClient ws = WSClients.of(client, materializer)) {
      WSRequest late = silent.url(server.url()).setRequestTimeout(Duration.ofMillis(1));
      assertThatThrownBy(() -> join(late.get())).hasCauseInstanceOf(TimeoutException.class);
      WSRequest nobody = ws.url("http://127.0.0.1:" + RawSocket.freePort());
      assertThatThrownBy(() -> join(nobody.stream())).hasCauseInstanceOf(ConnectException.class);
      assertThatThrownBy(() -> join(ws.url(server.url() + "/reset").get()))
          .hasCauseInstanceOf(IOException.class);
    }
  }

  @Test
  void theModuleOverridesTheJavaAndScalaClients() {
    // docs:start play-ws-module
    Stubs stubs = Stubs.create();
    stubs.on(Match.get("/tea")).reply(200, Body.text("3.50"));
    Application application =
        new GuiceApplicationBuilder().overrides(new WSClientModule(stubs)).build();
    // docs:end play-ws-module
    try (stubs) {
      String url = server.url() + "/tea";
      WSClient java = application.injector().instanceOf(WSClient.class);
      play.api.libs.ws.WSClient scala =
          application.injector().instanceOf(play.api.libs.ws.WSClient.class);
      assertThat(join(java.url(url).get()).getBody()).isEqualTo("3.50");
      assertThat(join(FutureConverters.asJava(scala.url(url).get())).body()).isEqualTo("3.50");
    } finally {
      stop(application);
    }
  }

  @Test
  void theModuleReplacesPlaysOwnAndUsesTheBoundClient() {
    try (Client tagging =
        Client.builder()
            .filter((request, next) -> next.handle(request.withHeader("X-Tag", "ours")))
            .build()) {
      Module ours = binder -> binder.bind(Client.class).toInstance(tagging);
      Application application =
          new GuiceApplicationBuilder()
              .disable(play.libs.ws.ahc.AhcWSModule.class, play.api.libs.ws.ahc.AhcWSModule.class)
              .bindings(ours, new WSClientModule())
              .build();
      try {
        WSClient ws = application.injector().instanceOf(WSClient.class);
        assertThat(join(ws.url(server.url()).get()).getBody()).contains("[ours]");
      } finally {
        stop(application);
      }
    }
  }
}
