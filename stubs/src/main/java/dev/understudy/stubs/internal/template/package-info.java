/** Handlebars templates with WireMock's model and helpers, within bounds. */
@NullMarked
package dev.understudy.stubs.internal.template;

import org.jspecify.annotations.NullMarked;
