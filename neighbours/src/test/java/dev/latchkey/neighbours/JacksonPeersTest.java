package dev.latchkey.neighbours;

import static org.assertj.core.api.Assertions.assertThat;

import dev.latchkey.testing.Jvm;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.tools.ToolProvider;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Each annotation, on a Mutex and an RwLock beside an AtomicReference and an Optional. A template is compiled once for
 * each holder, so that they all have the very same declaration.
 */
class JacksonPeersTest {
    private static final String TEMPLATE = """
            import com.fasterxml.jackson.annotation.*;
            import com.fasterxml.jackson.annotation.JsonInclude.Include;
            import java.util.*;
            public class NAME {
                static <T> HOLDER<T> hold(T value) { return FACTORY(value); }

                public static class Point {
                    public int x = 1;
                    public int y = 2;
                }
                @JsonTypeInfo(use = JsonTypeInfo.Id.NAME)
                @JsonSubTypes(@JsonSubTypes.Type(value = Circle.class, name = "circle"))
                public interface Shape {}
                public static class Circle implements Shape { public int radius = 1; }
                @JsonIdentityInfo(generator = ObjectIdGenerators.IntSequenceGenerator.class)
                public static class Node { public HOLDER<Node> owner; }
                static HOLDER<Node> cycle() {
                    Node node = new Node();
                    return node.owner = hold(node);
                }
                static Map<String, Integer> map() { return new TreeMap<>(Map.of("a", 1)); }
            CASES}
            """;

    enum Holder {
        ATOMIC("java.util.concurrent.atomic.AtomicReference", "new java.util.concurrent.atomic.AtomicReference<>"),
        OPTIONAL("Optional", "Optional.ofNullable"),
        MUTEX("dev.latchkey.Mutex", "dev.latchkey.Mutex.of"),
        RW_LOCK("dev.latchkey.RwLock", "dev.latchkey.RwLock.of");

        final String type;
        final String factory;

        Holder(String type, String factory) {
            this.type = type;
            this.factory = factory;
        }
    }

    /** The members of a bean, and JSON to read into one. */
    private record Case(String members, String json) {}

    private static Case of(String annotations, String type, String value, String json) {
        return new Case("%s public HOLDER<%s> v = hold(%s);".formatted(annotations, type, value), json);
    }

    private static final List<Case> CASES = List.of(
            of("", "String", "null", "{'v':'text'}"),
            of("", "Long", "1L", "{'v':null}"),
            of("", "List<Shape>", "List.of(new Circle())", "{'v':[{'@type':'circle','radius':2}]}"),
            of("", "HOLDER<Long>", "hold(1L)", "{'v':2}"),
            of("", "Shape", "new Circle()", "{'v':{'@type':'circle','radius':2}}"),
            of(
                    "@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, include = JsonTypeInfo.As.WRAPPER_ARRAY)",
                    "Shape",
                    "new Circle()",
                    "{'v':['circle',{'radius':2}]}"),
            of(
                    "@JsonTypeInfo(use = JsonTypeInfo.Id.NAME, property = \"kind\") @JsonSubTypes(@JsonSubTypes.Type(value = Point.class, name = \"point\"))",
                    "Object",
                    "new Point()",
                    "{'v':{'kind':'point','x':5}}"),
            of("@JsonInclude(Include.NON_NULL)", "String", "null", "{}"),
            of("@JsonInclude(Include.NON_ABSENT)", "String", "null", "{'v':''}"),
            of("@JsonInclude(Include.NON_EMPTY)", "List<Long>", "List.of()", "{'v':[1]}"),
            of("@JsonInclude(Include.NON_DEFAULT)", "Integer", "0", "{'v':1}"),
            of(
                    "@JsonInclude(value = Include.NON_EMPTY, content = Include.NON_EMPTY)",
                    "String",
                    "\"\"",
                    "{'v':'text'}"),
            of("@JsonUnwrapped", "Point", "new Point()", "{}"),
            of("@JsonUnwrapped(prefix = \"p.\")", "Point", "new Point()", "{'p.x':5}"),
            of("@JsonFormat(shape = JsonFormat.Shape.STRING)", "Long", "1L", "{'v':'2'}"),
            of("@JsonFormat(pattern = \"yyyy\", timezone = \"UTC\")", "Date", "new Date(0)", "{'v':'1999'}"),
            of("@JsonFormat(shape = JsonFormat.Shape.ARRAY)", "Point", "new Point()", "{'v':[5,6]}"),
            of("@JsonIgnoreProperties(\"y\")", "Point", "new Point()", "{'v':{'x':5,'y':6}}"),
            of("@JsonIncludeProperties(\"y\")", "Point", "new Point()", "{'v':{'x':5,'y':6}}"),
            of("@JsonProperty(\"name\") @JsonAlias(\"alias\")", "Long", "1L", "{'alias':2}"),
            of("@JsonSetter(nulls = Nulls.SKIP)", "Long", "1L", "{'v':null}"),
            of("@JsonSetter(nulls = Nulls.AS_EMPTY)", "Long", "1L", "{'v':null}"),
            of("@JsonSetter(nulls = Nulls.FAIL)", "Long", "1L", "{'v':null}"),
            of("@JsonSetter(contentNulls = Nulls.SKIP)", "List<Long>", "List.of()", "{'v':[1,null]}"),
            of("", "Node", "new Node()", "{'v':{'@id':1,'owner':1}}"),
            of("@JsonIdentityReference(alwaysAsId = true)", "Node", "new Node()", "{}"),
            new Case("public HOLDER<Node> v = cycle();", "{}"),
            new Case("@JsonMerge public HOLDER<Node> v = cycle();", "{'v':{'@id':1,'owner':1}}"),
            of("@JsonMerge", "Map<String, Integer>", "map()", "{'v':{'b':2}}"),
            of("@JsonMerge", "Map<String, Integer>", "null", "{'v':{'b':2}}"),
            of("@JsonMerge", "Map<String, Integer>", "map()", "{'v':null}"),
            of("@JsonMerge @JsonSetter(nulls = Nulls.SKIP)", "Map<String, Integer>", "map()", "{'v':null}"),
            of("@JsonMerge(OptBoolean.FALSE)", "Map<String, Integer>", "map()", "{'v':{'b':2}}"),
            of("@JsonMerge", "HOLDER<Map<String, Integer>>", "hold(map())", "{'v':{'b':2}}"),
            of("@JsonMerge", "List<Long>", "new ArrayList<>(List.of(1L))", "{'v':[2]}"),
            of("@JsonMerge", "long[]", "new long[] {1}", "{'v':[2]}"),
            of("@JsonMerge", "Point", "new Point()", "{'v':{'x':5}}"),
            of("@JsonMerge", "Long", "1L", "{'v':2}"));

    private static URLClassLoader beans;

    @BeforeAll
    static void compile(@TempDir Path folder) throws Exception {
        String cases = IntStream.range(0, CASES.size())
                .mapToObj(i -> "public static class Case%d { %s }%n"
                        .formatted(i, CASES.get(i).members()))
                .collect(Collectors.joining());
        List<String> arguments = new ArrayList<>(List.of("-proc:none", "-cp", Jvm.CLASS_PATH));
        for (Holder holder : Holder.values()) {
            String source = TEMPLATE.replace("class NAME", "class " + holder)
                    .replace("CASES", cases)
                    .replace("HOLDER", holder.type)
                    .replace("FACTORY", holder.factory);
            arguments.add(
                    Files.writeString(folder.resolve(holder + ".java"), source).toString());
        }
        assertThat(ToolProvider.getSystemJavaCompiler().run(null, null, null, arguments.toArray(String[]::new)))
                .isZero();
        beans = new URLClassLoader(new URL[] {folder.toUri().toURL()}, JacksonPeersTest.class.getClassLoader());
    }

    /** What a new bean is written as, and what one that was read is. A refusal stands as its class. */
    private static List<String> behaviour(Jackson jackson, Holder holder, int index) throws Exception {
        Class<?> bean = beans.loadClass(holder + "$Case" + index);
        String written = jackson.write(bean.getConstructor().newInstance());
        try {
            return List.of(written, jackson.write(jackson.read(CASES.get(index).json(), bean)));
        } catch (com.fasterxml.jackson.core.JacksonException | tools.jackson.core.JacksonException refused) {
            return List.of(written, refused.getClass().getSimpleName());
        }
    }

    static Stream<Arguments> cases() {
        return Stream.of(Jackson.values())
                .flatMap(jackson -> IntStream.range(0, CASES.size()).mapToObj(i -> Arguments.of(jackson, i)));
    }

    @ParameterizedTest
    @MethodSource("cases")
    void locksBehaveAsOneOfJacksonsOwnReferenceTypes(Jackson jackson, int index) throws Exception {
        var peers = List.of(behaviour(jackson, Holder.ATOMIC, index), behaviour(jackson, Holder.OPTIONAL, index));
        assertThat(behaviour(jackson, Holder.MUTEX, index))
                .as("%s", CASES.get(index))
                .isIn(peers)
                .isEqualTo(behaviour(jackson, Holder.RW_LOCK, index));
    }
}
