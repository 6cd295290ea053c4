/** How a recorded stub matches and answers, beyond the common format. */
@NullMarked
package dev.understudy.stubs.internal.replay;

import org.jspecify.annotations.NullMarked;
