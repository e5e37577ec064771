package dev.etx.appserver.internal.json;

import java.lang.reflect.Type;
import org.jspecify.annotations.Nullable;
import org.springframework.beans.factory.BeanFactory;
import tools.jackson.databind.json.JsonMapper;

record Jackson3Mapper(JsonMapper mapper, boolean isApplications) implements ResultJson.Mapper {
  static ResultJson.Mapper of(BeanFactory beans) {
    var own = beans.getBeanProvider(JsonMapper.class);
    return new Jackson3Mapper(
        own.getIfUnique(JsonMapper::shared), own.stream().findAny().isPresent());
  }

  @Override
  public byte[] write(@Nullable Object value, Type type) {
    return mapper.writerFor(mapper.constructType(type)).writeValueAsBytes(value);
  }

  @Override
  public @Nullable Object read(byte[] json, Type type) {
    return mapper.readValue(json, mapper.constructType(type));
  }
}
