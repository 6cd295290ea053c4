package dev.understudy.contracts.internal.xsd;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.datatype.DatatypeConstants;
import javax.xml.datatype.DatatypeFactory;
import javax.xml.datatype.XMLGregorianCalendar;

/** Orders XML Schema's dates, times and durations, for the facets that bound them. */
final class XsdTimes {
  private XsdTimes() {}

  /** The order of two values, unless they are malformed or have none. */
  static Optional<Integer> compare(String one, String other) {
    DatatypeFactory types = DatatypeFactory.newDefaultInstance();
    try {
      int order =
          other.contains("P")
              ? types.newDuration(one).compare(types.newDuration(other))
              : types.newXMLGregorianCalendar(one).compare(types.newXMLGregorianCalendar(other));
      return order == DatatypeConstants.INDETERMINATE ? Optional.empty() : Optional.of(order);
    } catch (IllegalArgumentException | UnsupportedOperationException malformed) {
      return Optional.empty();
    }
  }

  /** Values a little before and after a date or time. */
  static List<String> neighbours(String bound) {
    DatatypeFactory types = DatatypeFactory.newDefaultInstance();
    List<String> values = new ArrayList<>();
    try {
      for (String distance : List.of("P1DT1S", "-P1DT1S", "P1Y1M", "-P1Y1M")) {
        XMLGregorianCalendar time = types.newXMLGregorianCalendar(bound);
        time.add(types.newDuration(distance));
        values.add(time.toXMLFormat());
      }
    } catch (IllegalArgumentException noTime) {
      return List.of();
    }
    return values;
  }
}
