/** What the project's own tests share. */
@NullMarked
package dev.understudy.testing;

import org.jspecify.annotations.NullMarked;
