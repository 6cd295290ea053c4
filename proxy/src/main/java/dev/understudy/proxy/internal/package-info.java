/** What the proxy's filters share, and the address rewriting that replay uses too. */
@NullMarked
package dev.understudy.proxy.internal;

import org.jspecify.annotations.NullMarked;
