import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.lang.reflect.Modifier;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.jar.JarFile;
import org.springframework.asm.ClassReader;
import org.springframework.asm.ClassVisitor;
import org.springframework.asm.FieldVisitor;
import org.springframework.asm.MethodVisitor;
import org.springframework.asm.Opcodes;

/**
 * Prints each class, method and field that the given jars use and the class path lacks, and each
 * abstract method that they leave unimplemented there.
 */
public class Linkage {
  private static final Map<String, Map<String, Boolean>> MEMBERS = new HashMap<>();

  public static void main(String[] jars) throws IOException {
    var problems = new TreeSet<String>();
    for (String path : jars) {
      try (var jar = new JarFile(path)) {
        for (var entry : jar.stream().filter(e -> e.getName().endsWith(".class")).toList()) {
          var user = new ClassReader(jar.getInputStream(entry));
          check(user, problem -> problems.add(user.getClassName() + " " + problem));
        }
      }
    }
    problems.forEach(System.out::println);
  }

  /** Whatever a class's code uses is in its constant pool. */
  private static void check(ClassReader user, Consumer<String> report) {
    char[] buffer = new char[user.getMaxStringLength()];
    for (int i = 1; i < user.getItemCount(); i++) {
      int at = user.getItem(i);
      int tag = at == 0 ? 0 : user.readByte(at - 1);
      if (tag == 7) { // A class.
        String type = user.readUTF8(at, buffer);
        if (!type.startsWith("[") && members(type).isEmpty()) {
          report.accept("lacks " + type);
        }
      } else if (tag >= 9 && tag <= 11) { // A field or a method.
        String owner = user.readClass(at, buffer);
        int name = user.getItem(user.readUnsignedShort(at + 2));
        String member = user.readUTF8(name, buffer) + user.readUTF8(name + 2, buffer);
        if (!owner.matches("(\\[|java/).*") && !members(owner).containsKey(member)) {
          report.accept("lacks " + owner + "." + member);
        }
      }
    }
    if (!Modifier.isAbstract(user.getAccess())) {
      members(user.getClassName()).entrySet().stream()
          .filter(member -> !member.getValue())
          .forEach(member -> report.accept("does not implement " + member.getKey()));
    }
  }

  /** A class's members, inherited ones too, and whether each is implemented. */
  private static Map<String, Boolean> members(String type) {
    if (MEMBERS.containsKey(type)) {
      return MEMBERS.get(type);
    }
    Map<String, Boolean> all = new HashMap<>();
    Consumer<String> inherit =
        parent ->
            members(parent).entrySet().stream()
                .filter(member -> !member.getKey().startsWith("<init>"))
                .forEach(member -> all.merge(member.getKey(), member.getValue(), Boolean::logicalOr));
    var visitor =
        new ClassVisitor(Opcodes.ASM9) {
          @Override
          public void visit(int v, int access, String n, String s, String parent, String[] more) {
            if (parent != null) {
              inherit.accept(parent);
            }
            List.of(more).forEach(inherit);
          }

          @Override
          public MethodVisitor visitMethod(int access, String name, String of, String s, String[] e) {
            all.merge(name + of, !Modifier.isAbstract(access), Boolean::logicalOr);
            return null;
          }

          @Override
          public FieldVisitor visitField(int access, String name, String of, String s, Object v) {
            all.put(name + of, true);
            return null;
          }
        };
    ClassReader reader = read(type);
    if (reader != null) {
      reader.accept(visitor, ClassReader.SKIP_CODE);
    }
    MEMBERS.put(type, all);
    return all;
  }

  private static ClassReader read(String type) {
    try (InputStream in = ClassLoader.getSystemResourceAsStream(type + ".class")) {
      return in == null ? null : new ClassReader(in);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
