/** Applications that Guice wires. */
@NullMarked
package dev.understudy.guice;

import org.jspecify.annotations.NullMarked;
