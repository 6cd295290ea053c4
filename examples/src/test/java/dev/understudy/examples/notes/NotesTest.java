package dev.understudy.examples.notes;

import static dev.understudy.junit.ResponseAssert.assertThat;
import static org.assertj.core.api.Assertions.assertThat;

import dev.understudy.client.Client;
import dev.understudy.http.Body;
import dev.understudy.junit.WithApp;
import java.sql.SQLException;
import org.junit.jupiter.api.Test;

// docs:start example-notes-test
@WithApp(value = NotesApp.class, config = "understudy.database.in-memory = true")
class NotesTest {
  @Test
  void findsWhatWasAdded(Notes notes) throws SQLException {
    assertThat(notes.find(1)).isEmpty();
    assertThat(notes.find(notes.add("Buy milk"))).hasValue(new Notes.Note(1, "Buy milk"));
  }

  @Test
  void servesWhatWasPosted(Client client) {
    assertThat(client.url("/notes").post(Body.text("Call Al")).join())
        .hasHeader("Location", "/notes/1");
    assertThat(client.url("/notes/1").get().join()).hasJsonAt("/text", "Call Al");
  }
}
// docs:end example-notes-test
