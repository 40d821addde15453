infall_test(docs.parameters gate ${INFALL_PYTHON} ${PROJECT_SOURCE_DIR}/docs/make_parameters.py
            --check ${CMAKE_RUNTIME_OUTPUT_DIRECTORY})
