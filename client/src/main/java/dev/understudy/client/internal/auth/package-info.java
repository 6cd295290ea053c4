/** The authentication schemes, each as a filter. */
@NullMarked
package dev.understudy.client.internal.auth;

import org.jspecify.annotations.NullMarked;
