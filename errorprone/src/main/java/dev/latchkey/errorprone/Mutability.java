package dev.latchkey.errorprone;

import com.google.errorprone.VisitorState;
import com.google.errorprone.util.ASTHelpers;
import com.sun.tools.javac.code.Symbol;
import com.sun.tools.javac.code.Type;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.lang.model.element.ElementKind;
import javax.lang.model.element.Modifier;
import javax.lang.model.type.TypeKind;
import org.jspecify.annotations.Nullable;

/** Decides whether a value of some type can be changed under its readers. When in doubt, it says no. */
final class Mutability {
    /** The JDK's private fields are hidden from the compiler, so its classes go by this list. */
    private static final List<String> MUTABLE = List.of(
            "java.util.Collection",
            "java.util.Map",
            "java.util.Iterator",
            "java.util.stream.BaseStream",
            "java.lang.StringBuilder",
            "java.util.BitSet",
            "java.util.Date",
            "java.util.Calendar",
            "java.nio.Buffer",
            "java.text.Format",
            "java.io.Writer",
            "java.io.OutputStream",
            "java.security.MessageDigest");

    private static final List<String> SAFE_PREFIXES =
            List.of("java.util.concurrent.", "com.google.common.collect.Immutable");
    private static final Set<String> SAFE_PACKAGES =
            Set.of("dev.latchkey", "dev.latchkey.atomic", "dev.latchkey.locks", "dev.latchkey.thread");
    private static final Set<String> SAFE_ANNOTATIONS = Set.of("Immutable", "ThreadSafe");

    private final VisitorState state;
    private final Set<Symbol> visited = new HashSet<>();

    private Mutability(VisitorState state) {
        this.state = state;
    }

    static boolean isMutable(@Nullable Type type, VisitorState state) {
        return type != null && new Mutability(state).check(type);
    }

    /** The same, and also for what the strict checks know to be a window on something mutable. */
    static boolean isLive(@Nullable Type type, VisitorState state) {
        return isMutable(type, state)
                || Stream.of("java.util.Map$Entry", "java.util.Spliterator", "java.util.Enumeration")
                        .anyMatch(window -> Api.isA(type, window, state));
    }

    private boolean check(Type given) {
        Type type = ASTHelpers.getUpperBound(given, state.getTypes());
        if (type.getKind() != TypeKind.DECLARED) {
            return type.getKind() == TypeKind.ARRAY;
        }
        String name = type.tsym.getQualifiedName().toString();
        if (name.equals("java.util.Optional")) {
            return type.getTypeArguments().stream().anyMatch(this::check);
        }
        if (!visited.add(type.tsym) || isDeclaredSafe(type, name)) {
            return false;
        }
        return MUTABLE.stream().anyMatch(mutable -> Api.isA(type, mutable, state)) || hasMutableField(type);
    }

    private boolean isDeclaredSafe(Type type, String name) {
        return type.tsym.getKind() == ElementKind.ENUM
                || SAFE_PREFIXES.stream().anyMatch(name::startsWith)
                || SAFE_PACKAGES.contains(name.substring(0, Math.max(name.lastIndexOf('.'), 0)))
                || state.getTypes().closure(type).stream()
                        .flatMap(each -> each.tsym.getAnnotationMirrors().stream())
                        .anyMatch(annotation -> SAFE_ANNOTATIONS.contains(
                                annotation.type.tsym.getSimpleName().toString()));
    }

    /** A transient or volatile field is taken for a cache, or for something that needs no lock. */
    private boolean hasMutableField(Type type) {
        return state.getTypes().closure(type).stream()
                .filter(each -> !each.tsym.getQualifiedName().toString().startsWith("java."))
                .flatMap(each -> ASTHelpers.getEnclosedElements(each.tsym).stream())
                .filter(member -> member.getKind() == ElementKind.FIELD)
                .filter(field -> Collections.disjoint(
                        field.getModifiers(), Set.of(Modifier.STATIC, Modifier.TRANSIENT, Modifier.VOLATILE)))
                .anyMatch(field -> !field.getModifiers().contains(Modifier.FINAL)
                        || isMutablePart(field, state.getTypes().memberType(type, field)));
    }

    private boolean isMutablePart(Symbol field, Type type) {
        return Snapshots.isCopied(field, state)
                ? check(type) && type.getTypeArguments().stream().anyMatch(this::check)
                : check(type);
    }
}
