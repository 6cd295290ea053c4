package dev.understudy.examples.links;

import java.util.List;

/** Finds links. */
public interface LinkService {
  /** The links about a subject, best first. It may block. */
  List<Link> search(String query) throws Exception;
}
