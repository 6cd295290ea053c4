/** Message stubs, the WebSocket channels that they answer on, and the journal of messages. */
@NullMarked
package dev.understudy.stubs.internal.message;

import org.jspecify.annotations.NullMarked;
