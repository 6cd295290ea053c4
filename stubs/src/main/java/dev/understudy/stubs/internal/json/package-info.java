/** Reads and writes JSON and YAML as plain trees, and reads definitions from them. */
@NullMarked
package dev.understudy.stubs.internal.json;

import org.jspecify.annotations.NullMarked;
