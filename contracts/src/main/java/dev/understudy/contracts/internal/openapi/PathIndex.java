package dev.understudy.contracts.internal.openapi;

import dev.understudy.contracts.internal.openapi.OperationPath.Segment;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Finds the operations of a path. Literal segments win over variables, from the left. */
final class PathIndex {
  private record Branch(Segment segment, PathIndex next) {
    int literalLength() {
      return String.join("", segment.literals()).length();
    }
  }

  private final Map<String, PathIndex> literals = new HashMap<>();
  private final List<Branch> variables = new ArrayList<>();
  private final List<OpenApiOperation> operations = new ArrayList<>();

  void add(OpenApiOperation operation) {
    OperationPath path = operation.spec().path();
    descend(path.segments()).operations.add(operation);
    for (String base : path.bases()) {
      descend(new OperationPath(base, List.of()).segments())
          .descend(path.segments())
          .operations
          .add(operation);
      if (path.path().equals("/")) {
        descend(new OperationPath(base, List.of()).segments()).operations.add(operation);
      }
    }
  }

  private PathIndex descend(List<Segment> segments) {
    PathIndex node = this;
    for (Segment segment : segments) {
      node = node.child(segment);
    }
    return node;
  }

  private PathIndex child(Segment segment) {
    if (segment.variables().isEmpty()) {
      return literals.computeIfAbsent(segment.literals().get(0), literal -> new PathIndex());
    }
    for (Branch branch : variables) {
      if (branch.segment.literals().equals(segment.literals())) {
        return branch.next;
      }
    }
    PathIndex next = new PathIndex();
    variables.add(new Branch(segment, next));
    variables.sort(Comparator.comparingInt(Branch::literalLength).reversed());
    return next;
  }

  /** The operations of every method that fit this path, the best first. */
  List<OpenApiOperation> find(String path) {
    List<OpenApiOperation> found = new ArrayList<>();
    collect(OperationPath.split(path), 0, found);
    return found;
  }

  private void collect(List<String> segments, int at, List<OpenApiOperation> found) {
    if (at == segments.size()) {
      found.addAll(operations);
      return;
    }
    PathIndex literal = literals.get(segments.get(at));
    if (literal != null) {
      literal.collect(segments, at + 1, found);
    }
    for (Branch branch : variables) {
      if (!branch.segment.readings(segments.get(at), 1).isEmpty()) {
        branch.next.collect(segments, at + 1, found);
      }
    }
  }
}
