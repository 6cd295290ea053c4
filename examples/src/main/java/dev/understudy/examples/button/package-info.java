/** A page with a button, tested in browsers. */
@NullMarked
package dev.understudy.examples.button;

import org.jspecify.annotations.NullMarked;
