/** What the modules note on a call for each other. Not API. */
@NullMarked
package dev.understudy.http.internal.call;

import org.jspecify.annotations.NullMarked;
