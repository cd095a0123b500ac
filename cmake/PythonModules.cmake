# One extension module for each instruction set. Objects built for different sets never meet in one
# module: the linker could keep the AVX copy of an inline function for all of them.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 CONFIG REQUIRED)

set(all_isas baseline)
if(CMAKE_SYSTEM_PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$" AND CMAKE_SIZEOF_VOID_P EQUAL 8
   AND NOT CMAKE_OSX_ARCHITECTURES MATCHES "arm64")
  list(APPEND all_isas avx2 avx512)
endif()
set(MULTISEL_ISAS "${all_isas}" CACHE STRING "The instruction sets to build: baseline, avx2, avx512; or native")
# Each translation unit parses and instantiates Eigen anew, so few of them build fastest. Separate ones rebuild faster.
option(MULTISEL_UNITY "Join the sources of each module into one or two translation units" ON)

# "native" is the best set that this machine runs.
set(isas ${MULTISEL_ISAS})
if(isas STREQUAL "native")
  set(isas baseline)
  if("avx2" IN_LIST all_isas)
    include(CheckCXXSourceRuns)
    set(has "__builtin_cpu_supports")
    check_cxx_source_runs("int main() { return !(${has}(\"avx2\") && ${has}(\"fma\")); }" MULTISEL_RUNS_AVX2)
    check_cxx_source_runs("int main() { return !(${has}(\"avx512dq\") && ${has}(\"avx512vl\")); }" MULTISEL_RUNS_AVX512)
    if(MULTISEL_RUNS_AVX512)
      set(isas avx512)
    elseif(MULTISEL_RUNS_AVX2)
      set(isas avx2)
    endif()
  endif()
endif()
list(LENGTH isas isa_count)

# AVX-512 is built since it enumerates about 1.4 times as fast as AVX2. cpp/bindings/cpu.cpp must probe every feature that these flags enable.
if(MSVC)
  set(flags_avx2 /arch:AVX2)
  set(flags_avx512 /arch:AVX512)
  # With a constexpr constructor, std::mutex crashes on the older msvcp140.dll that another package may have loaded.
  # Eigen's __forceinline would make the optimiser take many times as long.
  set(common_flags /bigobj /utf-8 /D_DISABLE_CONSTEXPR_MUTEX_CONSTRUCTOR /DEIGEN_STRONG_INLINE=inline)
else()
  set(flags_avx2 -mavx2 -mfma)
  set(flags_avx512 ${flags_avx2} -mavx512f -mavx512dq -mavx512vl)
  # The hot loops are vectorised by hand, so -O3 would only lengthen the build.
  set(common_flags $<$<NOT:$<CONFIG:Debug>>:-O2> -fno-math-errno)
  # Most of GCC's time goes to optimising cold code that is full of Eigen expressions. These passes, and collecting its
  # garbage early, take a fifth of the build and gain the benchmarks nothing. Dropping PRE, VRP and the dominator passes
  # too would save another tenth, but slow the kernels by 7%.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND "avx2" IN_LIST all_isas)
    list(APPEND common_flags -fno-schedule-insns2 -fno-inline-functions -fno-partial-inlining -fno-ipa-sra -fno-gcse
      -fno-thread-jumps -fno-devirtualize -fno-ipa-cp -fno-ipa-icf -fno-ipa-vrp -fno-ipa-bit-cp -fno-crossjumping
      -fno-tree-tail-merge -fno-rerun-cse-after-loop -fno-cse-follow-jumps -fno-reorder-blocks-and-partition
      -fno-code-hoisting -fno-isolate-erroneous-paths-dereference -fno-store-merging --param=ggc-min-heapsize=1048576)
  endif()
endif()

Python_add_library(_cpu MODULE WITH_SOABI cpp/bindings/cpu.cpp)
target_compile_features(_cpu PRIVATE cxx_std_17)
install(TARGETS _cpu DESTINATION .)

# Resampling compiles every selector, so the selectors' own bindings cost next to nothing in its translation unit.
set(selectors paths svs subset resampling classes)
set(others module results moments posterior mdl inference kinship)
foreach(group selectors others)
  list(TRANSFORM ${group} REPLACE ".+" "cpp/bindings/\\0.cpp")
  # A single module is built in two halves, so that it keeps two cores busy.
  if(isa_count EQUAL 1)
    set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP ${group})
  else()
    set_source_files_properties(${${group}} PROPERTIES UNITY_GROUP all)
  endif()
endforeach()

foreach(isa IN LISTS isas)
  if(NOT isa IN_LIST all_isas)
    message(FATAL_ERROR "MULTISEL_ISAS must be among '${all_isas}'; found '${isa}'")
  endif()
  pybind11_add_module(_core_${isa} MODULE NO_EXTRAS ${selectors} ${others})
  target_link_libraries(_core_${isa} PRIVATE multisel::multisel)
  target_compile_options(_core_${isa} PRIVATE ${common_flags} ${flags_${isa}})
  target_compile_definitions(_core_${isa} PRIVATE
    MULTISEL_MODULE=_core_${isa} MULTISEL_ISA="${isa}" EIGEN_DONT_PARALLELIZE EIGEN_MPL2_ONLY)
  set_target_properties(_core_${isa} PROPERTIES UNITY_BUILD ${MULTISEL_UNITY} UNITY_BUILD_MODE GROUP)
  install(TARGETS _core_${isa} DESTINATION .)
endforeach()
