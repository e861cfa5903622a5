package dev.latchkey.errorprone;

import static com.google.errorprone.matchers.Matchers.anyOf;
import static com.google.errorprone.matchers.Matchers.constructor;
import static com.google.errorprone.matchers.Matchers.instanceMethod;
import static com.google.errorprone.matchers.Matchers.staticMethod;

import com.google.errorprone.VisitorState;
import com.google.errorprone.matchers.Matcher;
import com.google.errorprone.util.ASTHelpers;
import com.sun.source.tree.ExpressionTree;
import com.sun.source.tree.IdentifierTree;
import com.sun.source.tree.LambdaExpressionTree;
import com.sun.source.tree.MethodInvocationTree;
import com.sun.source.tree.Tree;
import java.util.List;

/** Recognizes code that is handed to another thread, and may still be running when a section ends. */
final class Tasks {
    private static final Matcher<ExpressionTree> STARTS = anyOf(
            instanceMethod()
                    .onDescendantOf("java.util.concurrent.Executor")
                    .namedAnyOf("execute", "submit", "schedule", "scheduleAtFixedRate", "scheduleWithFixedDelay"),
            staticMethod().onClass("java.util.concurrent.CompletableFuture").namedAnyOf("runAsync", "supplyAsync"),
            constructor().forClass("java.lang.Thread"),
            staticMethod().onClass("java.lang.Thread").named("startVirtualThread"),
            instanceMethod().onDescendantOf("java.lang.Thread$Builder").named("start"),
            instanceMethod().onExactClass("dev.latchkey.thread.Scope").namedAnyOf("spawn", "fork"));

    private static final Matcher<ExpressionTree> WAITS = anyOf(
            instanceMethod()
                    .onDescendantOfAny("java.util.concurrent.Future", "java.lang.Thread", "dev.latchkey.thread.Task")
                    .namedAnyOf("get", "join"),
            instanceMethod().anyClass().namedAnyOf("await", "awaitTermination"));

    private Tasks() {}

    /** What the caller gets for a section's {@code result}. For a stage, that is what it is seen to complete with. */
    static List<? extends Tree> outcomesOf(Tree result, VisitorState state) {
        if (Api.opensAsyncSection(state)
                && Source.bare(result) instanceof MethodInvocationTree call
                && Source.isFromJdk(ASTHelpers.getSymbol(call))
                && Source.isCalled(
                        ASTHelpers.getSymbol(call), "completed\\w+|supplyAsync|(thenApply|handle)(Async)?")) {
            Tree given = call.getArguments().get(0);
            if (Source.isCalled(ASTHelpers.getSymbol(call), "completed\\w+")) {
                return List.of(given);
            }
            return given instanceof LambdaExpressionTree lambda ? Source.results(lambda.getBody()) : List.of();
        }
        return List.of(result);
    }

    /**
     * A section that waits for anything, lasts until a stage completes, or has its own executor or scope, is given the
     * benefit of the doubt.
     */
    static boolean mayOutlive(ExpressionTree call, Section section, VisitorState state) {
        if (!STARTS.matches(call, state) || Api.opensAsyncSection(state)) {
            return false;
        }
        ExpressionTree receiver = call instanceof MethodInvocationTree ? ASTHelpers.getReceiver(call) : null;
        boolean ownExecutor = receiver instanceof IdentifierTree && section.declares(ASTHelpers.getSymbol(receiver));
        return !ownExecutor
                && !Api.contains(
                        section.tree, each -> each instanceof ExpressionTree wait && WAITS.matches(wait, state));
    }
}
