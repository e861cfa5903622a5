package dev.latchkey.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import dev.latchkey.Mutex;
import java.io.IOException;
import java.io.Serializable;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import org.junit.jupiter.api.Test;
import org.objectweb.asm.tree.AbstractInsnNode;
import org.objectweb.asm.tree.LdcInsnNode;
import org.objectweb.asm.tree.MethodInsnNode;
import org.objectweb.asm.tree.MethodNode;

/**
 * The metadata for a native image lists what the jar's code reaches by reflection, and nothing else. No image is built.
 */
class NativeMetadataIT {
    private static final Path JAR = Jars.named("latchkey-");
    private static final String REFLECTIVE =
            "java/lang/Class\\.(forName|newInstance|getResource.*|getRecordComponents|get(Declared)?(Field|Method|Constructor|Classe)s?)"
                    + "|java/lang/ClassLoader\\.(loadClass|get(System)?Resource.*)|java/lang/invoke/MethodHandles\\$Lookup\\.(find|define|bind).*"
                    + "|java/util/(ServiceLoader|ResourceBundle)\\..*|java/lang/reflect/Proxy\\..*|.*Updater\\.newUpdater|.*/Handles\\.field";

    private static JsonNode metadata(String name) throws IOException {
        String file = "META-INF/native-image/dev.latchkey/latchkey/" + name;
        return new ObjectMapper().readTree(Jars.files(JAR, file).get(file));
    }

    /** The class and string constants that were loaded since the last call. */
    private static List<String> constantsBefore(AbstractInsnNode call) {
        List<String> constants = new ArrayList<>();
        for (AbstractInsnNode at = call.getPrevious();
                at != null
                        && !(at instanceof MethodInsnNode other
                                && !other.name.equals("getClassLoader")
                                && !other.name.equals("methodType"));
                at = at.getPrevious()) {
            if (at instanceof LdcInsnNode load) {
                constants.add(
                        0, load.cst instanceof org.objectweb.asm.Type type ? type.getClassName() : "#" + load.cst);
            }
        }
        return constants;
    }

    /** As {@code Class}, {@code Class#field} or {@code Class#method()}. */
    private static String targetOf(String caller, MethodInsnNode call) {
        List<String> constants = constantsBefore(call);
        String name = constants.stream()
                .filter(each -> each.startsWith("#"))
                .findFirst()
                .orElse(null);
        if (name == null) {
            return "a computed name, in " + caller + "." + call.name;
        }
        return switch (call.name) {
            case "forName" -> name.substring(1);
            case "newUpdater" -> constants.get(0) + name;
            case "field" -> caller + name;
            case "findVirtual" -> constants.get(0) + name + "()";
            default -> caller + " calls " + call.name + name;
        };
    }

    @Test
    void everyFieldMethodAndClassThatIsFoundByNameIsListed() throws Exception {
        Set<String> reached = new TreeSet<>();
        Jars.classes(JAR).forEach((name, type) -> {
            for (MethodNode method : type.methods) {
                if (method.visibleAnnotations != null
                        && method.visibleAnnotations.stream().anyMatch(mark -> mark.desc.endsWith("/JsonValue;"))) {
                    reached.add(name + "#" + method.name + "()");
                }
                for (AbstractInsnNode step : method.instructions) {
                    if (step instanceof MethodInsnNode call && (call.owner + "." + call.name).matches(REFLECTIVE)) {
                        reached.add(targetOf(name, call));
                    }
                }
            }
        });
        Set<String> listed = new TreeSet<>(List.of(
                // Its callers give the names.
                "a computed name, in dev.latchkey.internal.jvm.Handles.findVarHandle",
                // Listing Thread.getId would make an unlisted override look inherited. Unlisted, the library does
                // without.
                "dev.latchkey.internal.jvm.ThreadClass calls getMethod#getId"));
        for (JsonNode entry : metadata("reflect-config.json")) {
            String type = entry.get("name").asText();
            entry.path("fields")
                    .forEach(field -> listed.add(type + "#" + field.get("name").asText()));
            entry.path("methods")
                    .forEach(
                            method -> listed.add(type + "#" + method.get("name").asText() + "()"));
            if (entry.size() == 1) {
                listed.add(type);
            }
        }
        assertThat(listed).containsExactlyElementsOf(reached);
    }

    @Test
    void everyClassThatAStreamCanMeetIsListed() throws Exception {
        Set<String> serializable = new TreeSet<>();
        for (String name : Jars.classes(JAR).keySet()) {
            Class<?> type = Class.forName(name, false, Mutex.class.getClassLoader());
            // These inherit the interface from a class of the JDK's, and no user gets hold of one.
            boolean neverWritten = name.contains(".internal.") || type.getSuperclass() == Throwable.class;
            if (Serializable.class.isAssignableFrom(type) && !Enum.class.isAssignableFrom(type) && !neverWritten) {
                serializable.add(name);
            }
        }
        assertThat(metadata("serialization-config.json").findValuesAsText("name"))
                .containsExactlyElementsOf(serializable);
    }
}
