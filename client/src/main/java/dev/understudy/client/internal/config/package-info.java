/** What a client is set up from: configuration files, key stores and proxy settings. */
@NullMarked
package dev.understudy.client.internal.config;

import org.jspecify.annotations.NullMarked;
