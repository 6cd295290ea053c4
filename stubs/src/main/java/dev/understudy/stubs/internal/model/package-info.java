/** Stub definitions, checked and compiled once so that answering needs no parsing. */
@NullMarked
package dev.understudy.stubs.internal.model;

import org.jspecify.annotations.NullMarked;
