add_subdirectory(text)
add_subdirectory(sim)

add_library(proto STATIC
    dialect.c glyph_cache.c painter.c panel.c quirk.c route.c wire.c
    dialects/aedex.c dialects/bolymin.c dialects/cd5220.c dialects/cd5220_lcd.c dialects/common.c
    dialects/dsp800.c dialects/escpos.c dialects/led8.c dialects/logic.c dialects/nec_vfd.c
    dialects/utc.c)
target_link_libraries(proto PUBLIC text)
