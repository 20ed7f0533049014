add_library(scene STATIC
    amount.c decimal.c entry.c layers.c layout.c layout_job.c layout_sale.c layout_words.c
    message.c money.c poster.c queue.c remarks.c rotation.c scene.c show.c squeeze.c wrap.c)
target_link_libraries(scene PUBLIC config)
