/** What became of a call. */
@NullMarked
package dev.understudy.stubs.internal.outcome;

import org.jspecify.annotations.NullMarked;
