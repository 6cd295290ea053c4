package dev.understudy.browser;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;

/** A page whose button appears, and then answers, a moment late. */
final class ButtonApp implements AppFactory {
  @Override
  public Handler create(AppContext context) {
    String page =
        """
        <!doctype html><title>Button</title>
        <input id="name" value="old"><button hidden>Greet</button><p id="out">waiting</p>
        <script>
          var button = document.querySelector('button');
          setTimeout(function () { button.removeAttribute('hidden'); }, 50);
          button.onclick = function () {
            setTimeout(function () { document.getElementById('out').textContent = 'Hello ' + document.getElementById('name').value; }, 50);
          };
        </script>
        """;
    return Router.builder().get("/page", request -> Response.ok(Body.html(page))).build();
  }
}
