/** The JUnit extensions behind the annotations, shared with the browser fixture. Not for users. */
@NullMarked
package dev.understudy.junit.internal;

import org.jspecify.annotations.NullMarked;
