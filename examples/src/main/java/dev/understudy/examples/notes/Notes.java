package dev.understudy.examples.notes;

import java.sql.Connection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Optional;
import javax.sql.DataSource;

/** Notes in a table. */
public final class Notes {
  /** One row. */
  public record Note(long id, String text) {}

  private final DataSource database;

  Notes(DataSource database) {
    this.database = database;
  }

  void createTable() throws SQLException {
    try (Connection connection = database.getConnection();
        Statement statement = connection.createStatement()) {
      statement.execute(
          "create table if not exists note (id bigint generated always as identity primary key, text varchar not null)");
    }
  }

  /** Adds a note, and gives its id. */
  public long add(String text) throws SQLException {
    try (Connection connection = database.getConnection();
        PreparedStatement insert =
            connection.prepareStatement(
                "insert into note (text) values (?)", Statement.RETURN_GENERATED_KEYS)) {
      insert.setString(1, text);
      insert.executeUpdate();
      try (ResultSet keys = insert.getGeneratedKeys()) {
        keys.next();
        return keys.getLong(1);
      }
    }
  }

  /** The note with this id. */
  public Optional<Note> find(long id) throws SQLException {
    try (Connection connection = database.getConnection();
        PreparedStatement select =
            connection.prepareStatement("select text from note where id = ?")) {
      select.setLong(1, id);
      try (ResultSet rows = select.executeQuery()) {
        return rows.next() ? Optional.of(new Note(id, rows.getString(1))) : Optional.empty();
      }
    }
  }
}
