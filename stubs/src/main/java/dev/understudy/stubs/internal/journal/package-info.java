/** The bounded record of calls, and the questions that tests ask of it. */
@NullMarked
package dev.understudy.stubs.internal.journal;

import org.jspecify.annotations.NullMarked;
