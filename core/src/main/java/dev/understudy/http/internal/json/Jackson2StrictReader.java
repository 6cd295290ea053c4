package dev.understudy.http.internal.json;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.SettableBeanProperty;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.introspect.AnnotatedMember;
import com.fasterxml.jackson.databind.introspect.AnnotatedParameter;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.util.NameTransformer;
import com.fasterxml.jackson.databind.util.TokenBuffer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Checks that an object has its required fields before Jackson 2 reads it. */
final class Jackson2StrictReader extends DelegatingDeserializer {
  private static final long serialVersionUID = 1;

  private transient volatile @Nullable RequiredFields required;

  private Jackson2StrictReader(JsonDeserializer<?> reader) {
    super(reader);
  }

  static SimpleModule module() {
    return new SimpleModule("strict").setDeserializerModifier(new Modifier());
  }

  private static final class Modifier extends BeanDeserializerModifier {
    private static final long serialVersionUID = 1;

    @Override
    public JsonDeserializer<?> modifyDeserializer(
        DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> reader) {
      return reader instanceof BeanDeserializerBase ? new Jackson2StrictReader(reader) : reader;
    }
  }

  @Override
  protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> reader) {
    return new Jackson2StrictReader(reader);
  }

  @Override
  public Object deserialize(JsonParser parser, DeserializationContext context) throws IOException {
    if (!(_delegatee instanceof BeanDeserializerBase bean)
        || bean.getValueInstantiator().canCreateUsingDelegate()
        || !(parser.hasToken(JsonToken.START_OBJECT)
            || parser.hasToken(JsonToken.FIELD_NAME)
            || parser.hasToken(JsonToken.END_OBJECT))) {
      return super.deserialize(parser, context);
    }
    // After a type ID, the parser is already inside the object.
    TokenBuffer object = context.bufferForInputBuffering(parser);
    Set<String> present = new HashSet<>();
    object.writeStartObject();
    JsonToken token =
        parser.hasToken(JsonToken.START_OBJECT) ? parser.nextToken() : parser.currentToken();
    for (; token == JsonToken.FIELD_NAME; token = parser.nextToken()) {
      String name = parser.currentName();
      object.writeFieldName(name);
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
    JsonParser again = new Jackson2Binding.WholeNumberParser(object.asParser(parser));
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
            && config.getAnnotationIntrospector().findUnwrappingNameTransformer(member) == null) {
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
  public JsonDeserializer<Object> unwrappingDeserializer(NameTransformer names) {
    return new Jackson2StrictReader(_delegatee.unwrappingDeserializer(names));
  }
}
