/** Reads and writes HTTP Archives (HAR 1.2). */
@NullMarked
package dev.understudy.stubs.internal.har;

import org.jspecify.annotations.NullMarked;
