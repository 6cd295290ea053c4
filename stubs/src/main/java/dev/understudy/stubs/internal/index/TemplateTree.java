package dev.understudy.stubs.internal.index;

import dev.understudy.stubs.internal.match.RequestView;
import dev.understudy.stubs.internal.model.Mapping;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Path templates, segment by segment. A look-up follows the literal branch and the variable one.
 */
final class TemplateTree {
  private static final String VARIABLE = "{}";

  private final Map<String, TemplateTree> branches = new ConcurrentHashMap<>(2);
  private final PathBucket ending = new PathBucket();

  void add(List<String> segments, Mapping mapping) {
    TemplateTree node = this;
    for (String segment : segments) {
      node = node.branches.computeIfAbsent(segment, key -> new TemplateTree());
    }
    node.ending.add(mapping);
  }

  void remove(List<String> segments, Mapping mapping) {
    if (segments.isEmpty()) {
      ending.remove(mapping);
      return;
    }
    branches.computeIfPresent(
        segments.get(0),
        (segment, branch) -> {
          branch.remove(segments.subList(1, segments.size()), mapping);
          return branch.branches.isEmpty() && branch.ending.isEmpty() ? null : branch;
        });
  }

  /** Adds the stubs whose remaining segments fit the path from this offset on. */
  Mapping[] mergeInto(Mapping[] found, RequestView request, boolean withBody, int from) {
    String path = request.path();
    if (from > path.length()) {
      return ending.mergeInto(found, request, withBody);
    } else if (branches.isEmpty()) {
      return found;
    }
    int slash = path.indexOf('/', from);
    int end = slash < 0 ? path.length() : slash;
    String segment = path.substring(from, end);
    TemplateTree literal = segment.equals(VARIABLE) ? null : branches.get(segment);
    TemplateTree variable = branches.get(VARIABLE);
    Mapping[] all = literal == null ? found : literal.mergeInto(found, request, withBody, end + 1);
    return variable == null ? all : variable.mergeInto(all, request, withBody, end + 1);
  }
}
