/** The settings and attributes that the transports and their users share. Not API. */
@NullMarked
package dev.understudy.transport;

import org.jspecify.annotations.NullMarked;
