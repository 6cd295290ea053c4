/** Selenium browsers for tests: in a JUnit fixture, or on their own. */
@NullMarked
package dev.understudy.browser;

import org.jspecify.annotations.NullMarked;
