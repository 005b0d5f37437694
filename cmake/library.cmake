# What is compiled from csrc/, and how. Both CMakeLists.txt and scripts/c_library.py read this. The
# second knows only the commands below, and no quotes.
#
# They set IS_X86_64, IS_GCC and IS_CLANG, and define three commands:
#   vecfilt_template(source variant flags...)  is compiled once for each instruction set
#   vecfilt_unit(source variant flags...)      is compiled once
#   vecfilt_folder(folder flags...)            has each source below it that was not yet named

# Without contraction, every instruction set rounds alike.
set(C_FLAGS -std=c11 -O3 -fno-fast-math -ffp-contract=off -fno-math-errno -fno-wrapv
    -fvisibility=hidden -Wall -Wextra -Wundef)

set(INSTRUCTION_SETS baseline)
if(IS_X86_64)
  set(INSTRUCTION_SETS baseline avx2 avx512)
endif()
set(FLAGS_baseline -DINSTRUCTION_SET=baseline)
set(AVX2 -mavx2 -mfma -mbmi -mbmi2)
set(FLAGS_avx2 -DINSTRUCTION_SET=avx2 ${AVX2})
set(FLAGS_avx512 -DINSTRUCTION_SET=avx512 ${AVX2} -mavx512f -mavx512dq -mavx512bw -mavx512vl)

set(SINGLE -DREAL_BITS=32)
set(DOUBLE -DREAL_BITS=64)
set(ANY_WINDOW -DIS_3X3=0 -DIS_RGB=0)
set(ANY_3X3 -DIS_3X3=1 -DIS_RGB=0)
set(RGB_3X3 -DIS_3X3=1 -DIS_RGB=1)
set(ONE_LANE -DINSTRUCTION_SET=reference -DONE_LANE=1)
# The reference stands for plain C in timings, so the compiler may not vectorise it.
set(NO_VECTORS -fno-tree-vectorize -fno-tree-slp-vectorize)

if(IS_GCC)
  # The engine unrolls its own loops and orders its work so that it overlaps; gcc is to keep to that.
  set(ENGINE_FLAGS -O2 -fpeel-loops -fno-tree-ter -fno-schedule-insns2)
  set(SCALAR_FLAGS)
endif()
if(IS_CLANG)
  set(ENGINE_FLAGS)
  # Scalar code shares the kernels' unrolling hints, and clang warns when it does not take one.
  set(SCALAR_FLAGS -Wno-pass-failed)
endif()

# The slowest come first.
vecfilt_template(filter/engine/engine_tmpl.c rgb_3x3 ${SINGLE} ${RGB_3X3} ${ENGINE_FLAGS})
vecfilt_template(filter/engine/engine_tmpl.c 3x3 ${SINGLE} ${ANY_3X3} ${ENGINE_FLAGS})
vecfilt_template(filter/engine/engine_tmpl.c single ${SINGLE} ${ANY_WINDOW} ${ENGINE_FLAGS})
vecfilt_template(filter/engine/engine_tmpl.c double ${DOUBLE} ${ANY_WINDOW} ${ENGINE_FLAGS})
vecfilt_template(denoise/impulses/weigh_tmpl.c single ${SINGLE} -DONE_LANE=0)
vecfilt_template(denoise/impulses/ringing_tmpl.c single ${SINGLE} -DONE_LANE=0)
vecfilt_template(denoise/repair/refine_tmpl.c single ${SINGLE} -DONE_LANE=0)
vecfilt_template(denoise/detect/kernels_tmpl.c single ${SINGLE} -DONE_LANE=0)
vecfilt_template(median/kernels_tmpl.c keys_8 ${SINGLE} -DKEY_BITS=8)
vecfilt_template(median/kernels_tmpl.c keys_16 ${SINGLE} -DKEY_BITS=16)
vecfilt_template(median/kernels_tmpl.c keys_32 ${SINGLE} -DKEY_BITS=32)
vecfilt_template(median/kernels_tmpl.c keys_64 ${DOUBLE} -DKEY_BITS=64)
vecfilt_template(filter/flagging/reals_tmpl.c single ${SINGLE})
vecfilt_template(filter/flagging/reals_tmpl.c double ${DOUBLE})
vecfilt_template(filter/narrow/fastamf_tmpl.c single ${SINGLE} -DKEY_BITS=8)
vecfilt_template(filter/narrow/median_wide_tmpl.c single ${SINGLE})
vecfilt_template(filter/narrow/median_3x3_tmpl.c single ${SINGLE})
vecfilt_template(filter/narrow/peers_tmpl.c rgb_3x3 ${SINGLE} ${RGB_3X3})
vecfilt_template(filter/narrow/screen_tmpl.c rgb_3x3 ${SINGLE} ${RGB_3X3})
vecfilt_template(metrics/bytes_tmpl.c single ${SINGLE})
vecfilt_template(metrics/doubles_tmpl.c double ${DOUBLE})

vecfilt_unit(denoise/impulses/weigh_tmpl.c reference ${ONE_LANE} ${SCALAR_FLAGS})
vecfilt_unit(denoise/impulses/ringing_tmpl.c reference ${ONE_LANE} ${SCALAR_FLAGS})
vecfilt_unit(denoise/repair/refine_tmpl.c reference ${ONE_LANE} ${SCALAR_FLAGS})
vecfilt_unit(denoise/detect/kernels_tmpl.c reference ${ONE_LANE} ${SCALAR_FLAGS})

vecfilt_folder(filter/reference ${NO_VECTORS} ${SCALAR_FLAGS})
vecfilt_folder(. ${SCALAR_FLAGS})
