package dev.understudy.examples.links;

/** One result of a search. */
public record Link(String title, String url) {}
