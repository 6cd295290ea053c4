package dev.understudy.http.internal.json;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import tools.jackson.core.JsonParser;
import tools.jackson.core.JsonToken;
import tools.jackson.databind.BeanDescription;
import tools.jackson.databind.DeserializationConfig;
import tools.jackson.databind.DeserializationContext;
import tools.jackson.databind.JacksonModule;
import tools.jackson.databind.ValueDeserializer;
import tools.jackson.databind.deser.SettableBeanProperty;
import tools.jackson.databind.deser.ValueDeserializerModifier;
import tools.jackson.databind.deser.bean.BeanDeserializerBase;
import tools.jackson.databind.deser.std.DelegatingDeserializer;
import tools.jackson.databind.introspect.AnnotatedMember;
import tools.jackson.databind.introspect.AnnotatedParameter;
import tools.jackson.databind.module.SimpleModule;
import tools.jackson.databind.util.NameTransformer;
import tools.jackson.databind.util.TokenBuffer;

/** Checks that an object has its required fields before Jackson 3 reads it. */
final class Jackson3StrictReader extends DelegatingDeserializer {
  private volatile @Nullable RequiredFields required;

  private Jackson3StrictReader(ValueDeserializer<?> reader) {
    super(reader);
  }

  static JacksonModule module() {
    return new SimpleModule("strict").setDeserializerModifier(new Modifier());
  }

  private static final class Modifier extends ValueDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public ValueDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription.Supplier bean, ValueDeserializer<?> reader) {
      return reader instanceof BeanDeserializerBase ? new Jackson3StrictReader(reader) : reader;
    }
  }

  @Override
  protected ValueDeserializer<?> newDelegatingInstance(ValueDeserializer<?> reader) {
    return new Jackson3StrictReader(reader);
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) {
    if (!(_delegatee instanceof BeanDeserializerBase bean)
        || bean.getValueInstantiator().canCreateUsingDelegate()
        || !(parser.hasToken(JsonToken.START_OBJECT)
            || parser.hasToken(JsonToken.PROPERTY_NAME)
            || parser.hasToken(JsonToken.END_OBJECT))) {
      return super.deserialize(parser, context);
    }
    // After a type ID, the parser is already inside the object.
    TokenBuffer object = context.bufferForInputBuffering(parser);
    Set<String> present = new HashSet<>();
    object.writeStartObject();
    JsonToken token =
        parser.hasToken(JsonToken.START_OBJECT) ? parser.nextToken() : parser.currentToken();
    for (; token == JsonToken.PROPERTY_NAME; token = parser.nextToken()) {
      String name = parser.currentName();
      object.writeName(name);
      if (parser.nextToken() != JsonToken.VALUE_NULL) {
        present.add(name);
      }
      object.copyCurrentStructure(parser);
    }
    object.writeEndObject();
    Optional<String> complaint = required(bean, context.getConfig()).complaint(present);
    if (complaint.isPresent()) {
      return context.reportInputMismatch(this, "%s", complaint.get());
    }
    JsonParser again = new Jackson3Binding.WholeNumberParser(object.asParser(context, parser));
    again.nextToken();
    return super.deserialize(again, context);
  }

  private RequiredFields required(BeanDeserializerBase bean, DeserializationConfig config) {
    RequiredFields fields = required;
    if (fields == null) {
      fields = new RequiredFields(bean.handledType());
      for (Iterator<SettableBeanProperty> all = bean.properties(); all.hasNext(); ) {
        SettableBeanProperty property = all.next();
        AnnotatedMember member = property.getMember();
        if (member != null
            && !property.isIgnorable()
            && property.getInjectableValueId() == null
            && config.getAnnotationIntrospector().findUnwrappingNameTransformer(config, member)
                == null) {
          List<String> names = new ArrayList<>(List.of(property.getName()));
          property.findAliases(config).forEach(alias -> names.add(alias.getSimpleName()));
          fields.add(
              names,
              property.getType().getRawClass(),
              member.getMember(),
              member instanceof AnnotatedParameter parameter ? parameter.getIndex() : 0,
              property.isRequired());
        }
      }
      required = fields;
    }
    return fields;
  }

  @Override
  public ValueDeserializer<Object> unwrappingDeserializer(
      DeserializationContext context, NameTransformer names) {
    return new Jackson3StrictReader(_delegatee.unwrappingDeserializer(context, names));
  }
}
