package dev.etx.appserver.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.springframework.test.web.servlet.request.MockMvcRequestBuilders.multipart;

import dev.etx.appserver.internal.http.fixture.Effects;
import dev.etx.appserver.internal.http.fixture.Server;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.springframework.mock.web.MockHttpServletResponse;
import org.springframework.mock.web.MockMultipartFile;
import org.springframework.test.web.servlet.MockMvc;
import org.springframework.test.web.servlet.setup.MockMvcBuilders;

/** An application's own tests go on working. Their uploads never were a stream of bytes. */
class MockMvcTest {
  private final MockMvc mvc = MockMvcBuilders.webAppContextSetup(Server.plain().context()).build();
  private final String key = UUID.randomUUID().toString();

  @Test
  void uploadThatAnotherResolverHasParsedIsReadAndRecognised() throws Exception {
    assertThat(upload("Ada", "A").getContentAsString()).isEqualTo("Ada tea a.bin 41");
    assertThat(upload("Ada", "A").getHeader("Idempotent-Replayed")).isEqualTo("true");
    assertThat(upload("Ada", "B").getStatus()).isEqualTo(422);
    assertThat(upload("Ben", "A").getStatus()).isEqualTo(422);
  }

  private MockHttpServletResponse upload(String name, String file) throws Exception {
    byte[] item = "{\"name\":\"tea\",\"count\":1}".getBytes(UTF_8);
    return mvc.perform(
            multipart("/upload")
                .file(new MockMultipartFile("item", "", "application/json", item))
                .file(new MockMultipartFile("file", "a.bin", null, file.getBytes(UTF_8)))
                .param("name", name)
                .header("Idempotency-Key", key)
                .header(Effects.TAG, key))
        .andReturn()
        .getResponse();
  }
}
