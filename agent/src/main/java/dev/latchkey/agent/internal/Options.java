package dev.latchkey.agent.internal;

import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** What follows the jar in {@code -javaagent}. */
record Options(
        List<String> include,
        List<String> exclude,
        @Nullable Path report) {
    private static final String FORMS = """
            Commas separate the options, and colons the names:
              include=NAME[:NAME...]  packages or classes whose locks are swapped; required
              exclude=NAME[:NAME...]  those among them to leave alone
              report=FILE             who makes the others wait: a flame graph for .html, stacks for .collapsed, else a table
            For example: -javaagent:latchkey-agent.jar=include=com.acme:org.h2,report=contention.html""";

    private static final Pattern NAME =
            Pattern.compile("\\p{javaJavaIdentifierPart}+(\\.\\p{javaJavaIdentifierPart}+)*");

    /** Throws {@link IllegalArgumentException}, with the accepted forms. */
    static Options parse(String text) {
        List<String> include = new ArrayList<>();
        List<String> exclude = new ArrayList<>();
        Path report = null;
        for (String option : text.isEmpty() ? new String[0] : text.split(",", -1)) {
            String[] parts = option.split("=", 2);
            String value = parts.length == 2 ? parts[1] : "";
            switch (parts[0]) {
                case "include" -> include.addAll(names("include", value));
                case "exclude" -> exclude.addAll(names("exclude", value));
                case "report" -> {
                    if (report != null) {
                        throw refusal("report is given twice");
                    }
                    report = file(value);
                }
                default -> throw refusal("unknown option \"" + option + "\"");
            }
        }
        if (include.isEmpty()) {
            throw refusal("include is missing, so no lock would be swapped");
        }
        return new Options(List.copyOf(include), List.copyOf(exclude), report);
    }

    /** Takes a class's name as {@link Class#getName()} gives it. */
    boolean includes(String className) {
        return covers(include, className) && !covers(exclude, className);
    }

    private static boolean covers(List<String> names, String className) {
        for (String name : names) {
            if (className.startsWith(name)
                    && (className.length() == name.length() || ".$".indexOf(className.charAt(name.length())) >= 0)) {
                return true;
            }
        }
        return false;
    }

    private static List<String> names(String option, String value) {
        List<String> names = List.of(value.split(":", -1));
        for (String name : names) {
            if (!NAME.matcher(name).matches()) {
                throw refusal(option + " has \"" + name + "\", which is no package or class. A name such as com.acme"
                        + " covers all that is under it");
            }
        }
        return names;
    }

    private static Path file(String value) {
        if (value.isBlank()) {
            throw refusal("report names no file");
        }
        try {
            return Path.of(
                    value.contains("%p")
                            ? value.replace("%p", "" + ProcessHandle.current().pid())
                            : value);
        } catch (InvalidPathException e) {
            throw refusal("report names no possible file: " + e.getMessage());
        }
    }

    private static IllegalArgumentException refusal(String cause) {
        return new IllegalArgumentException(cause + ".\n" + FORMS);
    }
}
