package dev.understudy.stubs.internal.admin;

import dev.understudy.http.Response;
import dev.understudy.stubs.internal.engine.StubRuntime;
import dev.understudy.stubs.internal.files.BodyFile;

/** The files under {@code __files}. */
record FileRoutes(StubRuntime engine) {
  void addTo(AdminRouteTable routes) {
    routes.add("GET", "/files", call -> AdminResponses.ok(engine.files().names()));
    routes.add("GET", "/files/**", this::read);
    routes.act(
        "PUT", "/files/**", call -> engine.sink().commit(call.argument(), call.request().body()));
    routes.act("DELETE", "/files/**", call -> engine.sink().commit(call.argument(), null));
  }

  /** Never with the file's own media type: a page must not run with the admin API's origin. */
  private Response read(AdminRequest call) {
    BodyFile file = engine.files().read(call.argument(), false);
    if (file == null) {
      throw AdminException.notFound("There is no file __files/" + call.argument());
    }
    return Response.ok(file.body().withContentType("application/octet-stream"));
  }
}
