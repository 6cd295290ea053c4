package page;

import dev.understudy.browser.Browser;
import dev.understudy.http.Body;
import dev.understudy.http.Response;
import dev.understudy.junit.Fixtures;

public final class Main {
  public static void main(String[] arguments) {
    Body page = Body.html("<button onclick='this.textContent = 6 * 7'>?</button>");
    Fixtures.mockService(
        routes -> routes.get("/", request -> Response.ok(page)),
        service -> {
          try (Browser browser = Browser.start(Browser.HTML_UNIT, service.url())) {
            System.out.println(browser.goTo("/").click("button").text("button"));
          }
        });
  }
}
