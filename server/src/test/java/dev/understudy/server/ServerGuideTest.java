package dev.understudy.server;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.http.ConnectFailedException;
import dev.understudy.http.Cookie;
import dev.understudy.http.Multipart;
import dev.understudy.http.Part;
import dev.understudy.http.Response;
import java.nio.file.Path;
import java.util.UUID;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ServerGuideTest {
  @Test
  void aFirstServer() {
    // docs:start server-first
    Router router =
        Router.builder()
            .get(
                "/hello/{name}",
                request -> Response.ok(Body.text("Hello " + request.pathParameter("name"))))
            .build();

    try (Server server = Server.start(router);
        Client client = Client.create()) {
      Response response = client.url(server.url() + "/hello/Bob").get().join();
      assertThat(response.body().text()).isEqualTo("Hello Bob");
    }
    // docs:end server-first
  }

  @Test
  void https() {
    Router router = Router.builder().build();
    // docs:start server-https
    SSLContext tls = SelfSigned.localhost().context();
    try (Server server = Server.builder().tls(tls).start(router);
        Client client = Client.builder().tls(tls).build()) {
      assertThat(client.url(server.url()).get().join().status()).isEqualTo(404);
    }
    // docs:end server-https
    try (Server server = Server.builder().https().start(router);
        Client wary = Client.create();
        Client lax = Client.builder().acceptAnyCertificate(true).build()) {
      assertThat(lax.url(server.url()).get().join().status()).isEqualTo(404);
      assertThatThrownBy(() -> wary.url(server.url()).get().join())
          .hasCauseInstanceOf(ConnectFailedException.class);
    }
  }

  @Test
  void uploadsAndFiles(@TempDir Path folder) {
    // docs:start server-files
    Action upload =
        request -> {
          Part photo =
              Uploads.read(request, 10_000_000)
                  .part("photo")
                  .orElseThrow(() -> new StatusException(400, "Send a photo"));
          String name = UUID.randomUUID() + ".png";
          photo.body().saveTo(folder.resolve(name)).get();
          return Response.redirect("/photos/" + name);
        };
    Router router =
        Router.builder()
            .post("/photos", upload)
            .mount("/photos", StaticFiles.directory(folder))
            .build();
    // docs:end server-files
    Response stored =
        Client.of(router)
            .url("/photos")
            .post(Body.multipart(Multipart.of(Part.file("photo", "me.png", Body.text("pixels")))))
            .join();
    assertThat(stored.body().text()).isEqualTo("pixels");
    assertThat(stored.header("Content-Type")).hasValue("image/png");
  }

  @Test
  void answersOfEachKind() {
    Router router =
        Router.builder()
            .post("/xml", request -> Response.ok(Body.xml(request.body().xml())))
            .get(
                "/cookie",
                request ->
                    Response.ok(Body.html(request.cookie("a").orElseThrow().value()))
                        .withCookie(Cookie.of("b", "2")))
            .build();
    assertThat(
            Client.of(router)
                .url("/xml")
                .post(Body.text("<a>é</a>", "application/xml"))
                .join()
                .body()
                .xml()
                .getDocumentElement()
                .getTextContent())
        .isEqualTo("é");
    Response page = Client.of(router).url("/cookie").cookie("a", "1").get().join();
    assertThat(page.body().text()).isEqualTo("1");
    assertThat(page.cookies()).containsExactly(Cookie.of("b", "2"));
  }
}
