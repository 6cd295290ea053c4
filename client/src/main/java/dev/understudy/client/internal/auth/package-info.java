/** The challenges, messages and connection handling of the authentication schemes. */
@NullMarked
package dev.understudy.client.internal.auth;

import org.jspecify.annotations.NullMarked;
