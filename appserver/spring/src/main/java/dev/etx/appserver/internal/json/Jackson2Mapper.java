package dev.etx.appserver.internal.json;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.SerializationFeature;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.reflect.Type;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import org.springframework.util.function.SingletonSupplier;

record Jackson2Mapper(Supplier<ObjectMapper> mapper, boolean isApplications)
    implements ResultJson.Mapper {
  static ResultJson.Mapper of(BeanFactory beans) {
    ObjectMapper own = beans.getBeanProvider(ObjectMapper.class).getIfUnique();
    // Mappers for XML and YAML are of this class too.
    return own != null && "JSON".equals(own.getFactory().getFormatName())
        ? new Jackson2Mapper(() -> own, true)
        : new Jackson2Mapper(SingletonSupplier.of(Jackson2Mapper::likeBoots)::obtain, false);
  }

  /** Made only if it is used: many libraries bring Jackson 2 to an application on Jackson 3. */
  private static ObjectMapper likeBoots() {
    return new ObjectMapper()
        .findAndRegisterModules()
        .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
        .disable(SerializationFeature.WRITE_DATES_AS_TIMESTAMPS)
        .disable(SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS);
  }

  @Override
  public byte[] write(@Nullable Object value, Type type) {
    try {
      return mapper.get().writerFor(mapper.get().constructType(type)).writeValueAsBytes(value);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public @Nullable Object read(byte[] json, Type type) {
    try {
      return mapper.get().readValue(json, mapper.get().constructType(type));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
