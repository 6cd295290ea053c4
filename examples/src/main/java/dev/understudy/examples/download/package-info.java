/** A route that streams a remote file to its caller. */
@NullMarked
package dev.understudy.examples.download;

import org.jspecify.annotations.NullMarked;
