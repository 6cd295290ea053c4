package dev.understudy.examples.download;

import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;

/**
 * Passes on the files of the store at {@code store.url}, at the caller's pace and without holding
 * them.
 */
public final class DownloadApp implements AppFactory {
  // docs:start example-download
  @Override
  public Handler create(AppContext context) {
    String store = context.config().getString("store.url");
    return Router.builder()
        .getAsync(
            "/files/{name:\\w[\\w.-]*}",
            request ->
                context.client().url(store).pathSegment(request.pathParameter("name")).stream()
                    .thenApply(DownloadApp::passOn))
        .build();
  }

  private static Response passOn(Response remote) {
    if (remote.status() != 200) {
      remote.close();
      return Response.of(remote.status() == 404 ? 404 : 502);
    }
    return Response.ok(remote.body()).withHeader("Content-Disposition", "attachment");
  }
  // docs:end example-download
}
