/** What the server shares with the test kit. Not for users. */
@NullMarked
package dev.understudy.server.internal;

import org.jspecify.annotations.NullMarked;
