package dev.understudy.examples.links;

import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Notes what people search for. */
public interface SearchLogger {
  /** Notes one search. */
  void searched(String query, int results);

  /** The logger that writes to the application's log. */
  static SearchLogger toLog() {
    Logger log = LoggerFactory.getLogger(SearchLogger.class);
    return (query, results) ->
        log.debug("{} links for {}", results, query.replaceAll("\\p{Cntrl}", " "));
  }
}
