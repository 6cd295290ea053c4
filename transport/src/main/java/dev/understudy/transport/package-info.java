/** What Understudy's other modules use to reach sockets. Not API. */
@NullMarked
package dev.understudy.transport;

import org.jspecify.annotations.NullMarked;
