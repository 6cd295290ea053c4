package shop;

import com.google.inject.AbstractModule;
import com.google.inject.Provides;
import dev.understudy.client.Client;
import dev.understudy.guice.GuiceApp;
import dev.understudy.http.Body;
import dev.understudy.http.Form;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.Application;
import dev.understudy.server.Binding;
import dev.understudy.server.Router;
import dev.understudy.server.SelfSigned;
import dev.understudy.server.Server;
import dev.understudy.server.StaticFiles;
import jakarta.validation.constraints.Min;
import javax.net.ssl.SSLContext;
import javax.sql.DataSource;

public final class Main extends AbstractModule {
  record Order(@Min(value = 1, message = "is too few") int count) {}

  @Provides
  Handler routes(DataSource database) {
    return Router.builder()
        .post("/", request -> Response.ok(Body.json(Binding.form(request, Order.class).value())))
        .mount("/assets", StaticFiles.resources("assets"))
        .build();
  }

  public static void main(String[] arguments) {
    SSLContext tls = SelfSigned.localhost().context();
    try (Application app =
            Application.builder(new GuiceApp(new Main()))
                .config("understudy.database.in-memory", true)
                .start();
        Client client =
            Client.builder().tls(tls).baseUrl(app.serve(Server.builder().tls(tls)).url()).build()) {
      Response answer = client.url("/").post(Body.form(Form.of("count", "2"))).join();
      System.out.println(answer.version() + " " + answer.body().json(Order.class));
      answer = client.url("/").post(Body.form(Form.of("count", "0"))).join();
      System.out.println(answer.body().text());
      System.out.println(client.url("/assets/hello.txt").get().join().body().text());
    }
  }
}
