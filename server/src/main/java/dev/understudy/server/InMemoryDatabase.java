package dev.understudy.server;

import dev.understudy.http.internal.concurrent.Futures;
import java.sql.Connection;
import java.sql.SQLException;
import java.sql.Statement;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import javax.sql.DataSource;

/** An H2 database of one application. H2 is found by name, so that only its users depend on it. */
final class InMemoryDatabase implements AutoCloseable {
  private final DataSource dataSource;

  /** H2 drops the database with its last connection. */
  private final Connection keeper;

  InMemoryDatabase(Optional<String> compatibility) {
    if (!compatibility.orElse("").chars().allMatch(Character::isLetterOrDigit)) {
      throw new IllegalArgumentException(
          "understudy.database.compatibility is one of H2's modes, such as PostgreSQL or MySQL");
    }
    String url =
        "jdbc:h2:mem:"
            + UUID.randomUUID()
            + ";DB_CLOSE_ON_EXIT=FALSE"
            + compatibility.map(mode -> ";MODE=" + mode).orElse("");
    try {
      ClassLoader loader =
          Objects.requireNonNullElseGet(
              Thread.currentThread().getContextClassLoader(), ClassLoader::getSystemClassLoader);
      dataSource =
          Class.forName("org.h2.jdbcx.JdbcDataSource", true, loader)
              .asSubclass(DataSource.class)
              .getConstructor()
              .newInstance();
      dataSource.getClass().getMethod("setURL", String.class).invoke(dataSource, url);
      keeper = dataSource.getConnection();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException(
          "understudy.database.in-memory needs H2; add com.h2database:h2 to the class path", e);
    } catch (SQLException e) {
      throw new IllegalStateException(
          "The in-memory database cannot start: " + Futures.describe(e), e);
    }
  }

  DataSource dataSource() {
    return dataSource;
  }

  @Override
  public void close() throws SQLException {
    if (!keeper.isClosed()) {
      try (keeper;
          Statement statement = keeper.createStatement()) {
        statement.execute("SHUTDOWN");
      }
    }
  }
}
