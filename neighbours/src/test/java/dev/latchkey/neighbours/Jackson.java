package dev.latchkey.neighbours;

/**
 * The few calls that the tests make, on either Jackson. JSON is written with single quotes. Each call has a new mapper,
 * since one property's type information can leak into another's through its caches.
 */
enum Jackson {
    TWO {
        private com.fasterxml.jackson.databind.ObjectMapper mapper() {
            return com.fasterxml.jackson.databind.json.JsonMapper.builder()
                    .findAndAddModules()
                    .build();
        }

        @Override
        String toJson(Object value, boolean withModules) throws Exception {
            return (withModules ? mapper() : new com.fasterxml.jackson.databind.ObjectMapper())
                    .writeValueAsString(value);
        }

        @Override
        Object fromJson(String json, Object into, Class<?> type, Class<?>... arguments) throws Exception {
            var mapper = mapper();
            var reader = into == null ? mapper.reader() : mapper.readerForUpdating(into);
            return (arguments.length == 0
                            ? reader.forType(type)
                            : reader.forType(mapper.getTypeFactory().constructParametricType(type, arguments)))
                    .readValue(json);
        }

        @Override
        void mergeWithDefaultTyping(Object from, Object into) throws Exception {
            var mapper = mapper().activateDefaultTyping(
                            com.fasterxml.jackson.databind.jsontype.BasicPolymorphicTypeValidator.builder()
                                    .allowIfSubType("java.util.")
                                    .build());
            mapper.readerForUpdating(into).readValue(mapper.writeValueAsString(from));
        }
    },
    THREE {
        private tools.jackson.databind.ObjectMapper mapper() {
            return tools.jackson.databind.json.JsonMapper.builder()
                    .findAndAddModules()
                    .build();
        }

        @Override
        String toJson(Object value, boolean withModules) {
            return (withModules ? mapper() : new tools.jackson.databind.ObjectMapper()).writeValueAsString(value);
        }

        @Override
        Object fromJson(String json, Object into, Class<?> type, Class<?>... arguments) {
            var mapper = mapper();
            var reader = into == null ? mapper.reader() : mapper.readerForUpdating(into);
            return (arguments.length == 0
                            ? reader.forType(type)
                            : reader.forType(mapper.getTypeFactory().constructParametricType(type, arguments)))
                    .readValue(json);
        }

        @Override
        void mergeWithDefaultTyping(Object from, Object into) {
            var mapper = tools.jackson.databind.json.JsonMapper.builder()
                    .findAndAddModules()
                    .activateDefaultTyping(tools.jackson.databind.jsontype.BasicPolymorphicTypeValidator.builder()
                            .allowIfSubType("java.util.")
                            .build())
                    .build();
            mapper.readerForUpdating(into).readValue(mapper.writeValueAsString(from));
        }
    };

    abstract void mergeWithDefaultTyping(Object from, Object into) throws Exception;

    abstract String toJson(Object value, boolean withModules) throws Exception;

    /** Makes a new object if {@code into} is null. */
    abstract Object fromJson(String json, Object into, Class<?> type, Class<?>... arguments) throws Exception;

    String write(Object value) throws Exception {
        return toJson(value, true).replace('"', '\'');
    }

    <T> T read(String json, Class<T> type) throws Exception {
        return type.cast(fromJson(json.replace('\'', '"'), null, type));
    }

    Object merge(String json, Object into, Class<?>... arguments) throws Exception {
        return fromJson(json.replace('\'', '"'), into, into.getClass(), arguments);
    }
}
