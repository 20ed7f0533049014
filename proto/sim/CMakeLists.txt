add_library(sim STATIC
    sim.c parser.c record.c screen.c epson.c
    aedex.c bolymin.c cd5220.c dsp800.c escpos.c led8.c logic.c nec_vfd.c)
target_link_libraries(sim PUBLIC text)
