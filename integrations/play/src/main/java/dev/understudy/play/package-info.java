/** Play's WSClient on any handler, and Play applications under the test fixtures. */
@NullMarked
package dev.understudy.play;

import org.jspecify.annotations.NullMarked;
