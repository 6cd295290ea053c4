package dev.understudy.examples.notes;

import dev.understudy.http.Body;
import dev.understudy.http.Handler;
import dev.understudy.http.Response;
import dev.understudy.server.AppContext;
import dev.understudy.server.AppFactory;
import dev.understudy.server.Router;
import java.sql.SQLException;

/** Stores notes, and serves them as JSON. */
public final class NotesApp implements AppFactory {
  // docs:start example-notes-app
  @Override
  public Handler create(AppContext context) throws SQLException {
    Notes notes = context.component(Notes.class, () -> new Notes(context.dataSource()));
    notes.createTable();
    return Router.builder()
        .post(
            "/notes",
            request ->
                Response.of(201)
                    .withHeader("Location", "/notes/" + notes.add(request.body().text())))
        .get(
            "/notes/{id:long}",
            request ->
                notes
                    .find(request.pathParameter("id", Long::parseLong))
                    .map(note -> Response.ok(Body.json(note)))
                    .orElse(Response.of(404)))
        .build();
  }
  // docs:end example-notes-app
}
